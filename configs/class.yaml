# クラス全員分の問題用紙・解答・採点 / A whole class: sheets, keys and grades
#
#   reportgen run class.yaml --roster class.roster.csv --mode worksheet --out sheets   問題用紙 / question sheets
#   reportgen run class.yaml --roster class.roster.csv --mode key --out keys           解答 / answer keys
#   reportgen grade class.yaml handed-in --roster class.roster.csv --out grades.xlsx   採点 / the grade book

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English
seed: spring                              # 変えると全員の数値が変わる。配布後は変えない / redraws everybody: keep it once sheets are out
filename: "{id}{name} optprog{number} {mode}.docx"

assignments:
  - number: 1
    title: 勾配法と線形計画法
    parts:
      - id: 1
        maximize: -(x - y)^2 - a*(x - b)^2
        vary:                             # 学生ごとに抽選する定数 / constants drawn for each student
          a: {choose: [1, 2, 3]}
          b: {between: [1, 5], decimals: 1}
        method: hill-climbing
        starts: {random: 2, within: [-10, 10]}
        points: {gradient: 2, optimum: 2, runs: 1}   # 項目 1 つあたりの配点 / points for each item of a kind

      - id: 2
        maximize: p*x + 4y
        subject_to: [x + 2y <= c, 3x + 2y <= 24, "x, y >= 0"]
        vary:
          p: {choose: [3, 5]}
          c: {choose: [10, 12, 14, 16]}
        points: 2                         # どの項目も 2 点 / 2 for every item
