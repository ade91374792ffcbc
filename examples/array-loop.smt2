; for i in 0..n: doubles[i] = i + i. Afterwards no cell below n is negative.
; The model says so of every index, with a forall.
(set-logic HORN)
(declare-fun Loop ((Array Int Int) Int Int) Bool)
(assert (forall ((doubles (Array Int Int)) (n Int)) (Loop doubles 0 n)))
(assert (forall ((doubles (Array Int Int)) (i Int) (n Int))
  (=> (and (Loop doubles i n) (< i n)) (Loop (store doubles i (+ i i)) (+ i 1) n))))
(assert (forall ((doubles (Array Int Int)) (i Int) (n Int) (j Int))
  (=> (and (Loop doubles i n) (>= i n) (<= 0 j) (< j n)) (>= (select doubles j) 0))))
(check-sat) ; => sat
