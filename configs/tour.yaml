# 巡回セールスマン問題: 全列挙 / The travelling salesman: every round trip
#
#   reportgen run tour.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 29
    title: 巡回セールスマン問題
    parts:
      - id: 1
        tour:
          cities: [A, B, C, D, E]         # 省略すると 1, 2, 3, ... / left out, they are numbered
          distances:                      # 行の都市から列の都市へ。非対称でもよい / from row to column; need not be symmetric
            - [0, 12, 9, 11, 20]
            - [12, 0, 7, 8, 13]
            - [9, 7, 0, 10, 14]
            - [11, 8, 10, 0, 15]
            - [20, 13, 14, 15, 0]
        method: enumeration               # 10 都市まで列挙する / lists the trips of up to 10 cities
