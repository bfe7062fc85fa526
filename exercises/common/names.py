"""The stems and families that several methods are named by, in English and Spanish."""

from grader.api import Family

GRADIENT = "grad|gd|sgd"
DESCENT = f"{GRADIENT}|descen|steepest"
CONJUGATE = "conjug|congug|conj|cg|gc"
SEARCHED = "armijo|backtrack|retroceso"
UPDATE = "update|actualiz"
FRANK_WOLFE = "frank|fw|condicional|conditional"
PROJECTED = "projected|proyectado|proyectada|pgd"
PROJECTION = "proj|proy"
COORDINATES = "coord|seidel"
LIMITED_MEMORY = ("lbfgs", "bfgs l|lm|limit|memor")

DESCENTS = ("gradient_descent", "steepest_descent")
NONLINEAR_CG = Family("nonlinear_cg", (f"{CONJUGATE} nonlinear|nolineal|no|nl", "ncg|nlcg|gcnl"))
QUASI_NEWTON = Family("quasi_newton", ("quasi|cuasi|casi newton",))
