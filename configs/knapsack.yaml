# ナップサック問題: 分枝限定法 / The knapsack problem: branch and bound
#
#   reportgen run knapsack.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 28
    title: 整数計画法
    parts:
      - id: 1
        title: ナップサック問題
        text: 重さが 8、3、2、価値が 12、4、1 の品物を $a$、$b$、$c$ 個詰める。重さ 20 までで価値を最大にせよ。
        maximize: 12a + 4b + c
        subject_to:
          - 8a + 3b + 2c <= 20
          - a, b, c >= 0                  # 各 1 個までなら 0 <= a, b, c <= 1 / that, for at most one of each
        integer: [a, b, c]                # 整数の変数 / the whole variables
        method: branch-and-bound
        # options: {search: best-first}   # 限界値の良い部分問題から調べる / the best bound first

      - id: 2
        title: 丸めても最適にならない例
        maximize: 5x + 8y
        subject_to: [x + y <= 6, 5x + 9y <= 45, "x, y >= 0"]
        integer: [x, y]
        method: branch-and-bound
