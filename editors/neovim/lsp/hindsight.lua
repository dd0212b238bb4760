-- Neovim 0.11 finds this file on 'runtimepath'. Turn it on with `vim.lsp.enable("hindsight")`.

--- Neovim gives `.mll` and `.mly` files the filetype `ocaml`, and then their extensions tell the server.
local LANGUAGE_IDS = {
  ocamlinterface = "ocaml.interface",
  ocamllex = "ocaml.ocamllex",
  menhir = "ocaml.menhir",
  vfunctional = "v-functional",
}

--- Shows the type of the selection.
---@param client vim.lsp.Client
---@param buffer integer
local function hover_selection(client, buffer)
  vim.cmd.normal({ vim.keycode("<Esc>"), bang = true })
  local params = vim.lsp.util.make_given_range_params(nil, nil, buffer, client.offset_encoding)
  client:request("hindsight/hoverRange", params, function(_, hover)
    if hover then
      vim.lsp.util.open_floating_preview(vim.lsp.util.convert_input_to_markdown_lines(hover.contents), "markdown")
    end
  end, buffer)
end

local NEXT_STYLE = { all = "calm", calm = "none", none = "all" }

--- Goes to the next style of hints.
---@param client vim.lsp.Client
local function cycle_hints(client)
  local style = NEXT_STYLE[vim.tbl_get(client.settings, "hindsight", "inlayHints", "style")] or "calm"
  client.settings = vim.tbl_deep_extend("force", client.settings, { hindsight = { inlayHints = { style = style } } })
  client:notify("workspace/didChangeConfiguration", { settings = client.settings })
  vim.notify("Hints: " .. style)
end

---@type vim.lsp.Config
return {
  cmd = { "hindsight", "lsp" },
  filetypes = { "ocaml", "ocamlinterface", "ocamllex", "menhir", "sail", "campl", "vfunctional" },
  get_language_id = function(_, filetype)
    return LANGUAGE_IDS[filetype] or filetype
  end,
  root_markers = { "dune-workspace", "dune-project", "hindsight.toml", ".git" },
  settings = {
    hindsight = {
      inlayHints = { style = "calm" },
      diagnostics = { delayWhileTyping = 800, scope = "project" },
    },
  },
  -- Neovim 0.11 pulls diagnostics only for the buffer that was edited, so have them pushed.
  before_init = function(params)
    params.capabilities.textDocument.diagnostic = nil
  end,
  on_attach = function(client, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    vim.lsp.completion.enable(true, client.id, buffer, { autotrigger = true })
    vim.keymap.set("x", "K", function()
      hover_selection(client, buffer)
    end, { buffer = buffer, desc = "Show the type of the selection" })
    local function cycle()
      cycle_hints(client)
    end
    local description = "Cycle hints: all, calm, none"
    vim.api.nvim_buf_create_user_command(buffer, "HindsightCycleHints", cycle, { desc = description })
    vim.keymap.set("n", "grh", cycle, { buffer = buffer, desc = description })
  end,
}
