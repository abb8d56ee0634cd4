# 栄養問題: 2 段階シンプレックス法 / The diet problem: the two-phase simplex method
#
#   reportgen run diet.yaml

course: 最適化プログラミング
language: ja                              # en にすると英語になる / en for English

assignments:
  - number: 26
    title: 栄養問題
    parts:
      - id: 1
        diet:
          foods:                          # 1 単位の価格と栄養素 / the cost and nutrients of one unit
            米: {cost: 4, 熱量: 3, たんぱく質: 1, 鉄: 1}
            豆: {cost: 2, 熱量: 1, たんぱく質: 2, 鉄: 1}
          needs: {熱量: 15, たんぱく質: 10, 鉄: 6}   # 必要量 / the least of each nutrient
          # limits: {豆: 2}               # 食品や栄養素の上限 / the most of a food or a nutrient
        method: simplex
