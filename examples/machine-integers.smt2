; The loop `for (uint32_t i = 0; i != n; i++)` ends from every start, if need be by wrapping around.
(declare-pred Ends ((_ BitVec 32) (_ BitVec 32)))
(assert-equation mu Ends ((i (_ BitVec 32)) (n (_ BitVec 32))) (or (= i n) (Ends (bvadd i #x00000001) n)))
(check-valid (forall ((i (_ BitVec 32)) (n (_ BitVec 32))) (Ends i n))) ; => valid
