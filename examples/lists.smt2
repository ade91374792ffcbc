; Reversing a list onto an accumulator ends, since the list shrinks. The witness measures it by a fold.
(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))
(declare-pred Reverses ((List Int) (List Int)))
(assert-equation mu Reverses ((rest (List Int)) (done (List Int)))
  (match rest ((nil true) ((cons x more) (Reverses more (cons x done))))))
(check-valid (forall ((l (List Int))) (Reverses l (as nil (List Int))))) ; => valid
