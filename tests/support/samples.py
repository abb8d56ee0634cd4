"""Document trees for the tests of the Word writer."""

import io

from PIL import Image

from reportgen.document import (
    Blank,
    Bullets,
    CodeLine,
    Document,
    Equation,
    Figure,
    Heading,
    Listing,
    Math,
    Paragraph,
    Ref,
    Span,
    Table,
    Text,
)  # fmt: skip

NOTATION = (
    r"\frac{\partial f}{\partial x} = 2(\cos x - x)(\sin x + 1) - 4(x - y)^{3}",
    r"g'(t) = \nabla f(\boldsymbol{x} + t\mathbf{d})^{\top} \mathbf{d}, \quad g''(t) \le 0, \quad x^* \in \mathbb{R}^n",
    r"= \sqrt[3]{x_1^2} + \sqrt{2} \cdot \left\| A^{\mathsf{T}} r \right\|_2"
    r" + |x| + \lVert y \rVert + \langle a, b \rangle",
    r"\sum_{i=1}^{n} r_i^2 + \prod_k a_k + \int_0^1 e^{-x}\,dx + \lim_{k \to \infty} x_k + \arg\min_{x} f(x)",
    r"H = \begin{pmatrix} -4 & 2 \\ 2 & -\frac{1}{2} \end{pmatrix}, \begin{bmatrix} x \\ y \end{bmatrix}",
    r"f = \begin{cases} x^2 + 1 & (x \ge 0) \\ 0 & \text{それ以外} \end{cases}",
    r"\begin{aligned} x_1 &= x_0 - t \nabla f(x_0) \\ &= 5 - 0.1 \times 8 + 0.25 - 0.25 \\ &= 4.2 \end{aligned}",
    r"\hat{x} + \bar{y} + \tilde{z} + \vec{v} + \dot{u} + \overline{AB}"
    r" \neq \operatorname{diag}(1, \dots, n) \pm \Delta",
    r"\left. \frac{df}{dx} \right|_{x=1} \approx P(A | B),"
    r" [0, 1), \{ x \mid x > 0 \}, \lfloor x \rfloor, n!, 5\%, x^+ +",
    r'\text{a\{b\} \backslash \_ \% \& \# \$ \^{} \~{} "q"} := in \times to / or, ( a, b ] ], <, \mathrm{Km}',
    r"\max \quad \sin^2 x + \log_{10} y \Rightarrow \mathcal{L} \propto \kappa \lambda_{\max} \cdots \ge -1 = =",
)
LONG_SUM = " + ".join(rf"{k} x_{{{k}}}^2 \sin(y - {k})" for k in range(1, 13))


def png():
    buffer = io.BytesIO()
    Image.linear_gradient("L").save(buffer, "PNG")
    return buffer.getvalue()


def words(text):
    return (Text(text),)


def document(*blocks, **fields):
    defaults = {
        "language": "ja", "course": "最適化プログラミング", "number": "8", "title": "勾配法のプログラミング(2)",
        "student_id": "0123", "student_name": "甲南太郎",
    }  # fmt: skip
    return Document(blocks=blocks, **defaults | fields)


def results_table(rows=7, label="results"):
    header = (words("初期点"), words("移動回数"), *((Math(name),) for name in ("x", "y", "f", r"\|\nabla f\|")))
    numbers = ("(-5, 5)", "1000", "0.739085", "-0.677512", r"-4.31 \times 10^{-9}", r"9.21 \times 10^{-14}", "0.0616")
    row = (*((Math(number),) for number in numbers), words("反復上限に到達"))
    body = (*[row] * (rows - 1), (words("⋮"),), row)
    header += (words("最適解との距離"), words("状態"))
    return Table(header, body, words("結果"), label, "crrrrrrl", frozenset({(1, 2)}))


def listing(label="code"):
    lines = (
        CodeLine((Span("function", "keyword"), Span(" d = "), Span("grad", "function"), Span("(x, y)"))),
        CodeLine((Span("    "), Span("% 勾配を求める", "comment"))),
        CodeLine((Span("    d = "), Span("2*(cos(x) - x)", changed=True), Span(" - 4*(x - y)^3" * 7 + ";")), True),
        CodeLine(()),
        CodeLine((Span("    if x < "), Span("1", "number"), Span(" && "), Span("'ok'", "string"))),
        CodeLine((Span("end", "keyword"),)),
    )
    return Listing(lines, words("grad.m"), label)


def every_block(**fields):
    prose = (
        Text("関数 "), Math("f(x, y)"), Text(" を初期点 "), Math("(5, -1)"), Text(" から最大化する。勾配は"), Ref("e0"),
        Text("、結果は"), Ref("results"), Text("と"), Ref("path"), Text("、コードは"), Ref("code"), Text("に示す。"),
        Text("収束しない", "strong"), Text("場合は "), Text("max_iterations", "code"), Text(" を増やす。"),
    )  # fmt: skip
    change = ((Math("3"),), (Span("d = "), Span("-2*(x - y)", changed=True)), (Span("d = "), Span("4*x", changed=True)))
    return document(
        Heading(1, words("問 1")),
        Heading(2, words("1.1 問題と導関数")),
        Paragraph(prose),
        *(Equation(latex, f"e{index}") for index, latex in enumerate(NOTATION)),
        Equation(f"F(x, y) = {LONG_SUM}"),
        Equation(rf"G = \frac{{{LONG_SUM}}}{{1 + x^2}}", numbered=False),
        Heading(3, words("プログラム")),
        listing(),
        listing("again"),
        Table((words("行"), words("変更前"), words("変更後")), (change,), align="rll"),
        results_table(),
        Paragraph(words("数値は有効数字 6 桁で示した。"), "note"),
        Figure(png, 12, 6, "等高線と経路", words("探索の経路"), "path"),
        Bullets((words("すべての初期点から収束した。"), (Text("和は "), Math(LONG_SUM), Text(" である。")))),
        Blank("1/gradient.x", "∂f/∂x", (Math(r"\partial f / \partial x"), Text(" を求めよ。")), "ここに入力"),
        Blank("student.id", "学籍番号", words("学籍番号"), "ここに入力", "0123"),
        **fields,
    )
