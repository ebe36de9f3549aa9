-- How Neovim starts the server. Users extend it with vim.lsp.config('treelens', {...}).

---@type vim.lsp.Config
return {
  cmd = { 'treelens', 'lsp' },
  filetypes = {
    'c',
    'cpp',
    'go',
    'java',
    'javascript',
    'javascriptreact',
    'json',
    'jsonc',
    'python',
    'rust',
    'toml',
    'typescript',
    'typescriptreact',
    'yaml',
  },
  root_markers = { '.git' },
  settings = { treelens = { enabled = true } },
  flags = { debounce_text_changes = 15, exit_timeout = false },
  capabilities = {
    -- Extmarks and the cursor count bytes, so no column needs converting.
    general = { positionEncodings = { 'utf-8' } },
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { treelens = true },
  },
  before_init = function(params, config)
    params.initializationOptions = vim.tbl_get(config, 'settings', 'treelens')
  end,
  handlers = {
    ['treelens/didUpdate'] = function(_, params, context)
      require('treelens.buffer').on_update(context.client_id, params.uris)
    end,
    ['workspace/codeLens/refresh'] = function(_, _, context)
      require('treelens.lenses').refresh_all(context.client_id)
      return vim.NIL
    end,
  },
  commands = {
    ['treelens.show'] = function(command)
      require('treelens.navigate').choose(command.arguments --[[@as treelens.Target[] ]])
    end,
    ['treelens.findSimilar'] = function(command)
      local location = assert(command.arguments)[1] --[[@as lsp.Location]]
      require('treelens.lists').similar(location.range)
    end,
  },
}
