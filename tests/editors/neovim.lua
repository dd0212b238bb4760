-- What a user of Neovim sees, in the project that `run` makes.

local function await(what, condition)
  assert(vim.wait(30000, condition, 10), "waited in vain for " .. what)
end

local function line(number)
  return vim.fn.getline(number)
end

local function float()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false), "\n")
    end
  end
  return ""
end

local function has_hints()
  return #vim.lsp.inlay_hint.get({ bufnr = 0 }) > 0
end

local function session()
  vim.lsp.enable("hindsight")
  vim.cmd.edit("main.ml")
  await("an error", function() return #vim.diagnostic.get(0) == 1 end)
  assert(vim.diagnostic.get(0)[1].code == "type-mismatch")
  await("hints", has_hints)
  for _, style in ipairs({ "none", "all", "calm" }) do
    vim.api.nvim_feedkeys("grh", "x", false)
    await("the style " .. style, function()
      local first = vim.lsp.inlay_hint.get({ bufnr = 0 })[1]
      return style == (not first and "none" or first.inlay_hint.paddingLeft and "calm" or "all")
    end)
  end
  vim.fn.setline(2, "let right = total + 1")
  await("the error to go", function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search("total + 1")
  vim.api.nvim_feedkeys("v$hK", "x", false)
  await("the type of the selection", function() return float():find("int") ~= nil end)
  vim.cmd.fclose()

  vim.fn.search("double")
  vim.lsp.buf.hover()
  await("a hover", function() return float():find("Twice as much") ~= nil end)
  vim.cmd.fclose()
  vim.lsp.buf.rename("twice")
  await("the rename", function() return line(1):find("Tools.twice 21") ~= nil end)
  vim.lsp.buf.definition()
  await("the definition", function() return line(".") == "let twice n = n * 2" end)
  assert(vim.fn.expand("%:t") == "tools.ml" and vim.fn.col(".") == 5)

  vim.lsp.buf.code_action({ apply = true, context = { only = { "source" }, diagnostics = {} } })
  await("the interface", function()
    return vim.fn.getbufline("tools.mli", 1)[1] == "val twice : int -> int"
  end)

  vim.cmd("edit! same.mpl")
  await("CaMPL's hints", has_hints)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  client:stop()
  await("the server to end", function() return vim.lsp.get_client_by_id(client.id) == nil end)
end

local passed, problem = pcall(session)
io.stdout:write("\nNeovim: ", passed and "passed" or problem, "\n")
vim.cmd(passed and "qall!" or "cquit")
