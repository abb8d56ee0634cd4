# 輸送問題 / The transport problem
#
#   reportgen run transport.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 27
    title: 輸送問題
    parts:
      - id: 1
        transport:
          cost:                           # 行が供給地、列が需要地 / a row a source, a column a destination
            - [10, 6, 16]
            - [8, 8, 10]
          supply: [100, 180]              # ここまで出せる / at most this much leaves
          demand: [120, 40, 80]           # ちょうどこれだけ届ける / exactly this much arrives
        method: simplex
