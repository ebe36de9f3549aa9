-- :checkhealth treelens

local server = require('treelens.server')

local M = {}

---@param program string
---@param advice string
local function check_program(program, advice)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('cannot find `%s`'):format(program), advice)
  end
  local done = vim.system({ program, '--version' }, { text = true }):wait(5000)
  if done.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(done.stdout or ''), vim.fn.exepath(program)))
  else
    vim.health.error(('`%s --version` failed: %s'):format(program, done.stderr or ''), advice)
  end
end

function M.check()
  vim.health.start('Programs')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  local program = server.program()
  if program then
    check_program(program, server.HOW_TO_INSTALL)
  end
  check_program('git', 'Without git, the base is each file as it was opened')

  vim.health.start('Servers')
  for _, client in ipairs(server.all()) do
    local place = client.root_dir or 'files outside git'
    local buffers = vim.tbl_count(client.attached_buffers)
    if vim.tbl_get(client.settings, 'treelens', 'enabled') == false then
      vim.health.warn(place .. ': turned off', 'Run :Treelens toggle')
    else
      vim.health.ok(('%s: %d buffer%s'):format(place, buffers, buffers == 1 and '' or 's'))
    end
  end
  if #server.all() == 0 then
    local filetypes = server.config().filetypes or { 'any file' }
    vim.health.info('None is running. One starts for: ' .. table.concat(filetypes, ', '))
  end
  vim.health.info('Log: ' .. vim.lsp.log.get_filename())
end

return M
