-- How Neovim starts the server. Users extend it with vim.lsp.config('treelens', {...}).

-- A larger buffer is a log or a dump, and would only be slow to send.
local MAX_BYTES = 16 * 1024 * 1024

---@type vim.lsp.Config
return {
  cmd = { 'treelens', 'lsp' },
  -- No filetypes are listed: the server knows its languages, and compares the rest as text.
  root_markers = { '.git' },
  root_dir = function(buf, start_in)
    local name = vim.api.nvim_buf_get_name(buf)
    local size = vim.api.nvim_buf_get_offset(buf, vim.api.nvim_buf_line_count(buf))
    -- Not for a commit message, nor for another plugin's view of a file.
    if
      size <= MAX_BYTES
      and not name:find('[/\\]%.git[/\\]')
      and not name:find('^%a[%w+.-]+://')
      and not require('treelens.edits').has_hidden_lines(buf)
    then
      start_in(require('treelens.server').root(buf))
    end
  end,
  settings = {
    treelens = {
      enabled = true,
      diagnostics = 'findings',
      cloneLenses = 'changed',
      untrackedText = false,
    },
  },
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
    ['workspace/applyEdit'] = function(_, params, context)
      local undo = require('treelens.undo')
      local client = assert(vim.lsp.get_client_by_id(context.client_id))
      local obstacle = undo.obstacle(params.edit, client.id)
      if obstacle then
        return { applied = false, failureReason = obstacle }
      end
      local applied, failure = pcall(undo.apply, params, client)
      return { applied = applied, failureReason = not applied and tostring(failure) or nil }
    end,
    ['window/showMessageRequest'] = function(failure, params, context)
      if params.type ~= vim.lsp.protocol.MessageType.Warning then
        return vim.lsp.handlers['window/showMessageRequest'](failure, params, context)
      end
      -- Unlike a picker, this shows the whole question, and a stray <CR> cancels.
      local consent = params.actions[1]
      local answer = vim.fn.confirm(params.message, ('&%s\n&Cancel'):format(consent.title), 2)
      return answer == 1 and consent or vim.NIL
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
