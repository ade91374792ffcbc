; A lock for two threads, with a bug: a thread tests the flag and sets it in two steps. See docs/model-checking.md.
(declare-datatype Place ((idle) (tested) (critical)))
(declare-system Lock ((left Place) (right Place) (taken Bool))
  (and (= left idle) (= right idle) (not taken)))
(define-action Lock test-left () (and (= left idle) (not taken)) ((left tested)))
(define-action Lock set-left () (= left tested) ((left critical) (taken true)))
(define-action Lock leave-left () (= left critical) ((left idle) (taken false)))
(define-action Lock test-right () (and (= right idle) (not taken)) ((right tested)))
(define-action Lock set-right () (= right tested) ((right critical) (taken true)))
(define-action Lock leave-right () (= right critical) ((right idle) (taken false)))
(check-property Lock (always (not (and (= left critical) (= right critical)))))  ; => invalid
