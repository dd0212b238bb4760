-- Other languages use `.v` too, so V's files get the filetype `vfunctional` only if you say so.
vim.filetype.add({ extension = { sail = "sail", mpl = "campl" } })
