-- Tells the server when git may have moved the base.
-- Neovim watches no files for servers on Linux, so a commit would otherwise wait for the next save.

local M = {}

local uv = vim.uv --[[@as table]] -- Neovim 0.11 ships no types for it.

local SETTLE_MS = 100

---Watches the repository until the server stops.
---@param client vim.lsp.Client
function M.watch(client)
  local watcher, timer = uv.new_fs_event(), uv.new_timer()
  if not client.root_dir or not watcher or not timer then
    return
  end
  local group = vim.api.nvim_create_augroup('treelens.git.' .. client.id, {})
  local function recheck()
    if not client:is_stopped() then
      client:notify('workspace/didChangeWatchedFiles', { changes = {} })
    elseif not watcher:is_closing() then
      watcher:close()
      timer:close()
      vim.api.nvim_del_augroup_by_id(group)
    end
  end
  vim.api.nvim_create_autocmd({ 'FocusGained', 'TermLeave', 'ShellCmdPost' }, {
    group = group,
    callback = recheck,
  })

  local command = { 'git', '-C', client.root_dir, 'rev-parse', '--absolute-git-dir' }
  pcall(vim.system, command, { text = true }, function(done)
    if done.code == 0 and not watcher:is_closing() then
      watcher:start(vim.trim(done.stdout or ''), {}, function(_, name)
        -- Git locks HEAD whenever the current branch moves.
        if name == 'index' or name == 'HEAD' or name == 'HEAD.lock' then
          timer:start(SETTLE_MS, 0, vim.schedule_wrap(recheck))
        end
      end)
    end
  end)
end

return M
