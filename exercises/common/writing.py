"""Statements, and the sentences and hints that several of them share."""

import re
import textwrap

from grader.api import Text


def prose(en: str, es: str) -> Text:
    """Indented paragraphs, as Markdown with one line to a paragraph or list item."""

    def unwrapped(text: str) -> str:
        return re.sub(r"(?<!\n)\n(?!\n|- |\d\. )", " ", textwrap.dedent(text).strip()) + "\n\n"

    return Text(unwrapped(en), unwrapped(es))


QUADRATIC = prose(
    r"""
        Minimise $f(x) = \frac{1}{2} x^T Q x - b^T x$, where $Q$ is symmetric positive definite and $\nabla
        f(x) = Qx - b$.
        """,
    r"""
        Minimiza $f(x) = \frac{1}{2} x^T Q x - b^T x$, donde $Q$ es simétrica definida positiva y $\nabla f(x)
        = Qx - b$.
        """,
)
LINE_SEARCH = prose(
    r"""
        Move to $x_{k+1} = x_k + \alpha_k d_k$, where $\alpha_k$ is `line_search(x, d)`. That search is given
        to you: it tries the step 1 first, meets the strong Wolfe conditions, and needs a descent direction.
        """,
    r"""
        Avanza a $x_{k+1} = x_k + \alpha_k d_k$, donde $\alpha_k$ es `line_search(x, d)`. Esa búsqueda ya
        viene hecha: prueba primero el paso 1, cumple las condiciones fuertes de Wolfe y necesita una
        dirección de descenso.
        """,
)
ITERATES = prose(
    r"""
        Take at most `max_iter` steps. Return the list of iterates `[x0, x1, …]`, the start included.
        """,
    r"""
        Da como máximo `max_iter` pasos. Devuelve la lista de iterados `[x0, x1, …]`, incluido el punto
        inicial.
        """,
)
ANY_LIBRARY = ("*",)

BY_HAND = Text(
    "Work the public case by hand, and compare it with your code line by line.",
    "Resuelve a mano el caso público y compáralo con tu código línea por línea.",
)
FIRST_DEPARTURE = Text(
    "Print your values at the first step that departs, and compare each with the statement's formula.",
    "Imprime tus valores en el primer paso que se aparta y compara cada uno con la fórmula del enunciado.",
)
INSIDE_THE_LOOP = Text(
    "See what is computed before the loop, and what has to be computed again at each new point.",
    "Revisa qué se calcula antes del bucle y qué hay que volver a calcular en cada punto nuevo.",
)
TERM_BY_TERM = Text(
    "Compare your formula with the statement's, term by term.",
    "Compara tu fórmula con la del enunciado, término a término.",
)
