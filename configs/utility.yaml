# 予算制約のもとでの効用最大化（KKT 条件） / Utility under a budget, by the KKT conditions
#
#   reportgen run utility.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 22
    title: 効用最大化
    parts:
      - id: 1
        text: 価格が 2 と 5 の財を予算 100 で買うとき、効用が最大になる購入量を求めよ。
        maximize: x^0.3 * y^0.7
        subject_to:
          - 2*x + 5*y <= 100
          - x, y >= 0                     # 書かなければ非負にはならない / nothing is non-negative unless it says so
        method: lagrange
