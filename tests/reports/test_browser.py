"""The pages in Chromium. Hostile addresses point at a server that the tests start, which counts requests."""

import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from reports.classroom import class_fragment, class_page
from reports.digest.similar import groups_of
from reports.notebook import notebook_page
from reports.statement import statement_html
from reports.student import student_fragment, student_page
from tests.reports import samples
from tests.reports.samples import code, display, markdown, notebook
from tests.reports.test_classroom import student

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
ACTIVE = """() => [...document.querySelectorAll('*')].filter(element =>
    element.matches('script, iframe, object, embed, form, base, meta[http-equiv=refresh]') ||
    [...element.attributes].some(a => a.name.startsWith('on') || /^\\s*javascript:/i.test(a.value))).length"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def show(browser, tmp_path):
    pages = []

    def show(markup, **options):
        path = tmp_path / f"{len(pages)}.html"
        path.write_text(markup, encoding="utf-8-sig")
        pages.append(browser.new_page(**options))
        pages[-1].goto(path.as_uri())
        return pages[-1]

    yield show
    for page in pages:
        page.close()


@pytest.fixture
def trap():
    """A server's address, and the requests that it has had."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", requests
        server.shutdown()


def attacks(address):
    return [
        "\"'></title></style></pre></svg><script>window.ran = 1</script>",
        f'`<img src="{address}/a" onerror="window.ran = 1">` <img src="{address}/b" srcset="{address}/c">',
        f'<svg onload="window.ran = 1"><image href="{address}/d"/></svg><iframe src="{address}/e"></iframe>',
        f'<link rel="stylesheet" href="{address}/f"><p style="background: url({address}/g)">x</p>',
        f'<a href="javascript:window.ran = 1">x</a> [x](javascript:window.ran=1) ![x]({address}/h)',
        r"$\text{<img src=x onerror='window.ran = 1'>} \href{javascript:window.ran = 1}{x}$",
        '<math><mtext><table><mglyph><style><img src=x onerror="window.ran = 1">',
        '<img alt="$x$" title=\' src="attachment:a"\' src="attachment:a"> {{ 7 * 191 }}',
    ]


def hostile_page(kind, address):
    text = "\n\n".join(attacks(address))
    result = samples.with_text(samples.result(adjustments=samples.ADJUSTMENTS), text)
    if kind in (student_page, student_fragment):
        return kind(result)
    if kind in (class_page, class_fragment):
        return kind(samples.with_text(samples.overview(6), text))
    if kind is statement_html:
        return kind(text)
    formats = ("text/html", "text/markdown", "text/latex", "text/plain", "image/png", "image/svg+xml")
    cells = []
    for attack in attacks(address):
        outputs = [display({name: attack}) for name in formats]
        outputs += [display({"application/javascript": "window.ran = 1"})]
        outputs += [
            {"output_type": "stream", "text": attack},
            {"output_type": "error", "traceback": [attack]},
        ]
        cells += [code(attack, *outputs), {"cell_type": "raw", "source": attack}]
        cells += [markdown(attack, attachments={"a": {"image/png": '" onerror="window.ran = 1'}})]
    return notebook_page(notebook(*cells), "hw2.ipynb" + text, result)


def test_the_attacks_work_on_a_page_with_no_guard(show, trap):
    address, requests = trap
    page = show("".join(attacks(address)))
    assert page.evaluate("window.ran") and page.evaluate(ACTIVE) and requests


@pytest.mark.parametrize(
    "kind", [student_page, student_fragment, class_page, class_fragment, statement_html, notebook_page]
)
def test_hostile_text_runs_and_loads_nothing_even_without_the_policy(show, trap, kind):
    address, requests = trap
    page = show(hostile_page(kind, address), bypass_csp=True)
    own_scripts = int(kind is class_page)
    assert (page.evaluate("window.ran"), page.evaluate(ACTIVE), requests) == (None, own_scripts, [])
    text = page.inner_text("body")
    assert "window.ran" in text and "1337" not in text


def test_the_policy_alone_stops_the_attacks(show, trap):
    address, requests = trap
    markup = notebook_page(notebook(), "hw2.ipynb", samples.result())
    page = show(markup.replace("</main>", "".join(attacks(address))))
    assert page.evaluate(ACTIVE) and (page.evaluate("window.ran"), requests) == (None, [])


def test_unclosed_tags_stay_in_their_cell(show):
    cells = (
        markdown("</div></section><table><td><b>"),
        code("x", display({"text/html": "<div><div>a"})),
        code("y"),
    )
    page = show(notebook_page(notebook(*cells), "hw2.ipynb", samples.result()))
    assert page.locator("main > .cell").count() == 3


@pytest.mark.parametrize("language", ["en", "es"])
def test_pages_fit_a_phone(show, language):
    result = samples.with_text(samples.result(language), "_long" * 12)
    overview = samples.with_text(samples.overview(30, language), "_long" * 12)
    for markup in (
        student_page(result),
        class_page(overview),
        notebook_page(notebook(), "hw2.ipynb", result),
    ):
        page = show(markup, viewport={"width": 360, "height": 700})
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_print_unfolds_the_code_of_what_went_wrong_only(show):
    page = show(student_page(samples.result()))
    shown = "[...document.querySelectorAll('.listing')].map(listing => listing.checkVisibility())"
    assert page.evaluate(shown) == [False, False]
    page.emulate_media(media="print")
    assert page.evaluate(shown) == [False, True]


def test_the_class_table_sorts_and_searches_in_a_file(show):
    results = [
        student("s10", "passed", 10, name="Zoe", team="Red"),
        student("s9", "partial", 9, name="Émile Núñez", extended_until="2026-03-20T18:00:00-06:00"),
        student("s2", "missing", 0, name="Ana", files=[], is_queued=True),
        student("s1", "partial", 2.5, name="Fe"),
    ]
    page = show(class_page({"results": results}))

    def ids():
        return " ".join(page.locator(".roster tbody tr:visible td:first-of-type").all_inner_texts())

    assert ids() == "s2 s9 s1 s10" and "2026-03-20 18:00 UTC-06:00" in page.inner_text(".roster")
    for column, order in (("Total", "s1 s9 s10 s2"), ("Total", "s10 s9 s1 s2"), ("Id", "s1 s2 s9 s10")):
        page.get_by_role("button", name=column).press("Enter")
        assert ids() == order
    for search, found in (("nunez EMI", "s9"), ("s1", "s1 s10"), ("red", "s10"), ("2.5", ""), ("", ids())):
        page.get_by_role("searchbox").fill(search)
        assert ids() == found
    page.get_by_label("Show").select_option("queued")
    assert (ids(), page.inner_text("output")) == ("s2", "1 / 4")


def test_print_leaves_nothing_of_the_class_folded_or_cut_off(show):
    overview = samples.overview(60)
    overview["groups"] = groups_of(overview["similar"])
    overview["groups"][0]["sources"] = {"bfgs": {"s001": samples.SOURCE, "s002": samples.SOURCE + "#"}}
    page = show(class_page(overview), java_script_enabled=False)
    folded = "[...document.querySelectorAll('main :is(a, pre)')].filter(e => !e.checkVisibility()).length"
    cut = """[...document.querySelectorAll('main *')].filter(part =>
        getComputedStyle(part).overflowY == 'auto' && part.scrollHeight > part.clientHeight).length"""
    assert page.evaluate(folded) and page.evaluate(cut)
    page.emulate_media(media="print")
    assert (page.evaluate(folded), page.evaluate(cut)) == (0, 0)


def test_a_fragment_and_a_dark_host_leave_each_other_alone(show):
    host = """<style>body { background: #000; color: #fff }
    .cell tbody tr:nth-child(odd) { background: #123 } .cell td { color: #456 }</style>
    <body data-jp-theme-light="false"><h1 id="own" class="top">Host</h1><div class="cell">"""
    style = "(element, name) => getComputedStyle(element)[name]"
    alone, page = show(host), show(host + student_fragment(samples.result()))
    for name in ("fontSize", "display", "margin", "color"):
        assert page.locator("#own").evaluate(style, name) == alone.locator("#own").evaluate(style, name)
    assert page.locator(".kkt tbody tr").first.evaluate(style, "backgroundColor") == "rgba(0, 0, 0, 0)"
    assert page.locator(".kkt tbody td").first.evaluate(style, "color") == "rgb(228, 232, 239)"
    assert page.locator(".optgrade").evaluate(style, "backgroundColor") == "rgb(23, 26, 33)"
