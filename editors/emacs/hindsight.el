;;; hindsight.el --- Inferred types while you type, through Eglot  -*- lexical-binding: t; -*-

;; Package-Requires: ((emacs "28.1") (eglot "1.9"))

;;; Commentary:

;; Load this file, open a source, and run M-x eglot.  A language that has no major mode installed
;; gets a plain one.  Other languages use `.v' too, so choose `hindsight-v-mode' yourself.

;;; Code:

(require 'eglot)

(defcustom hindsight-hint-style "calm"
  "Which types are shown in the code."
  :type '(choice (const "all") (const "calm") (const "none"))
  :group 'eglot)

(defun hindsight-cycle-hints ()
  "Go to the next style of hints: all, calm or none."
  (interactive)
  (let ((server (eglot--current-server-or-lose)))
    (setq hindsight-hint-style
          (or (cadr (member hindsight-hint-style '("all" "calm" "none"))) "all"))
    ;; These settings replace those that were sent before, so the project's go with them.
    (jsonrpc-notify server :workspace/didChangeConfiguration
                    (list :settings (append (eglot--workspace-configuration-plist server)
                                            (list :hindsight.inlayHints.style hindsight-hint-style)))))
  (when (and (fboundp 'eglot-inlay-hints-mode) (bound-and-true-p eglot-inlay-hints-mode))
    (eglot-inlay-hints-mode -1)
    (eglot-inlay-hints-mode 1))
  (message "Hints: %s" hindsight-hint-style))

(define-minor-mode hindsight-keys-mode
  "Hindsight's keys, in the buffers that it serves."
  :keymap (list (cons (kbd "C-c C-y") #'hindsight-cycle-hints)))

(defun hindsight--bind-keys ()
  "Turn Hindsight's keys on if it serves this buffer, and else off."
  (let* ((server (and (eglot-managed-p) (eglot-current-server)))
         (name (and server (plist-get (eglot--server-info server) :name))))
    (hindsight-keys-mode (if (equal name "hindsight") 1 -1))))

(add-hook 'eglot-managed-mode-hook #'hindsight--bind-keys)

(define-derived-mode hindsight-ocaml-mode prog-mode "OCaml"
  "A plain mode for OCaml."
  (setq-local comment-start "(* " comment-end " *)"))

(define-derived-mode hindsight-ocamllex-mode prog-mode "OCamllex"
  "A plain mode for the input of ocamllex."
  (setq-local comment-start "(* " comment-end " *)"))

(define-derived-mode hindsight-menhir-mode prog-mode "Menhir"
  "A plain mode for the input of Menhir and ocamlyacc."
  (setq-local comment-start "/* " comment-end " */"))

(define-derived-mode hindsight-sail-mode prog-mode "Sail"
  "A plain mode for Sail."
  (setq-local comment-start "// "))

(define-derived-mode hindsight-campl-mode prog-mode "CaMPL"
  "A plain mode for CaMPL."
  (setq-local comment-start "-- "))

(define-derived-mode hindsight-v-mode prog-mode "V"
  "A plain mode for the functional language V."
  (setq-local comment-start "// "))

(unless (seq-some #'fboundp '(tuareg-mode caml-mode neocaml-mode))
  (add-to-list 'auto-mode-alist '("\\.mli?\\'" . hindsight-ocaml-mode)))
(unless (assoc-default "a.mll" auto-mode-alist #'string-match)
  (add-to-list 'auto-mode-alist '("\\.mll\\'" . hindsight-ocamllex-mode)))
(unless (assoc-default "a.mly" auto-mode-alist #'string-match)
  (add-to-list 'auto-mode-alist '("\\.mly\\'" . hindsight-menhir-mode)))
(unless (fboundp 'sail-mode)
  (add-to-list 'auto-mode-alist '("\\.sail\\'" . hindsight-sail-mode)))
(add-to-list 'auto-mode-alist '("\\.mpl\\'" . hindsight-campl-mode))

(defvar hindsight-settings
  '(:diagnostics (:delayWhileTyping 800 :scope "project"))
  "The settings that the server starts with.  `eglot-workspace-configuration' is laid over them.")

(defun hindsight--contact (&rest _)
  "How Eglot starts the server."
  (list "hindsight" "lsp" :initializationOptions
        (append (list :inlayHints.style hindsight-hint-style) hindsight-settings)))

(add-to-list 'eglot-server-programs
             '(((hindsight-ocaml-mode :language-id "ocaml")
                (hindsight-ocamllex-mode :language-id "ocaml.ocamllex")
                (hindsight-menhir-mode :language-id "ocaml.menhir")
                (tuareg-menhir-mode :language-id "ocaml.menhir")
                (tuareg-mode :language-id "ocaml")
                (caml-mode :language-id "ocaml")
                (neocaml-mode :language-id "ocaml"))
               . hindsight--contact))
(add-to-list 'eglot-server-programs
             '(((hindsight-sail-mode :language-id "sail") (sail-mode :language-id "sail"))
               . hindsight--contact))
(add-to-list 'eglot-server-programs
             '(((hindsight-campl-mode :language-id "campl")) . hindsight--contact))
(add-to-list 'eglot-server-programs
             '(((hindsight-v-mode :language-id "v-functional")) . hindsight--contact))

(provide 'hindsight)

;;; hindsight.el ends here
