;;; emacs.el --- What a user of Eglot sees, in the project that `run' makes  -*- lexical-binding: t; -*-

(require 'hindsight)

(defun await (what condition)
  (let ((deadline (+ (float-time) 30)))
    (while (not (funcall condition))
      (when (> (float-time) deadline)
        (error "Waited in vain for %s" what))
      (accept-process-output nil 0.02))))

(defun visit (file)
  (find-file file)
  (unless (eglot-current-server)
    (apply #'eglot (eglot--guess-contact))))

(defun problems ()
  "Batch mode has no idle time, which is when Eglot sends changes and Flymake asks."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (mapcar #'flymake-diagnostic-text (flymake-diagnostics)))

(defun hover ()
  (let (text)
    (eglot-hover-eldoc-function (lambda (found &rest _) (setq text found)))
    (await "a hover" (lambda () text))
    text))

(visit "main.ml")
(await "an error" (lambda () (string-match-p "expected `int`" (or (car (problems)) ""))))

(defun hint-style ()
  "Eglot 1.9 shows no hints, so this asks for them."
  (let ((hints (jsonrpc-request
                (eglot-current-server) :textDocument/inlayHint
                (list :textDocument (eglot--TextDocumentIdentifier)
                      :range '(:start (:line 0 :character 0) :end (:line 1 :character 0))))))
    (cond ((seq-empty-p hints) "none") ((plist-get (elt hints 0) :paddingLeft) "calm") (t "all"))))

(dolist (style '("calm" "none" "all"))
  (cl-assert (equal (hint-style) style))
  (call-interactively (key-binding (kbd "C-c C-y"))))

(search-forward "true")
(replace-match "Tools.dou")
(eglot--signal-textDocument/didChange)
(completion-at-point)
(cl-assert (looking-back "Tools.double" nil))
(insert " 1")
(await "the error to go" (lambda () (null (problems))))

(goto-char (point-min))
(search-forward "dou")
(cl-assert (string-match-p "double : int -> int" (hover)))
(let ((eglot-confirm-server-initiated-edits nil))
  (cl-letf (((symbol-function 'y-or-n-p) #'always))
    (eglot-rename "twice")))
(cl-assert (= 2 (count-matches "Tools.twice" (point-min) (point-max))))
(with-current-buffer "tools.ml"
  (eglot--signal-textDocument/didChange))
(goto-char (point-min))
(search-forward "twi")
(eglot--signal-textDocument/didChange)
(xref-find-definitions "twice")
(cl-assert (and (equal (buffer-name) "tools.ml") (looking-at "twice n")))
(eglot-shutdown (eglot-current-server))

(visit "same.mpl")
(search-forward "sa")
(cl-assert (string-match-p "A -> A" (hover)))
(eglot-shutdown (eglot-current-server))
(message "Emacs: passed")
