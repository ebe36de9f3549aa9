-- Has the server look at git and the disk again when the user comes back from elsewhere.
-- It watches both by itself, but not every file system reports its writes.

local M = {}

---@param client vim.lsp.Client
function M.watch(client)
  vim.api.nvim_create_autocmd({ 'FocusGained', 'TermLeave', 'ShellCmdPost' }, {
    group = vim.api.nvim_create_augroup('treelens.git.' .. client.id, {}),
    callback = function()
      if client:is_stopped() then
        return true
      end
      client:notify('workspace/didChangeWatchedFiles', { changes = {} })
    end,
  })
end

return M
