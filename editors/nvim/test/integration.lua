-- How the plugin sits among Neovim's own features and other plugins.

local editor = require('editor')

local tests = {}

local function health()
  vim.cmd('silent checkhealth treelens')
  editor.eventually_has(editor.lines, 'Log: ')
  return table.concat(editor.lines(), '\n')
end

---Starts a stand-in for the language's own server.
local function start_other_server()
  local function cmd(dispatchers)
    local closing = false
    local function close()
      closing = true
      dispatchers.on_exit(0, 0)
    end
    return {
      request = function(method, _, reply)
        reply(nil, method == 'initialize' and { capabilities = { hoverProvider = true } } or nil)
        return true, 1
      end,
      notify = function(method)
        return method ~= 'exit' or close()
      end,
      is_closing = function()
        return closing
      end,
      terminate = close,
    }
  end
  vim.lsp.start({ name = 'other', cmd = cmd })
end

tests['changes take no signs, and findings do'] = function()
  vim.lsp.config('treelens', { settings = { treelens = { diagnostics = 'all' } } })
  editor.copy_sample('edited')
  editor.open('report.py')
  editor.eventually_has(editor.diagnostics, 'new-clone WARN')
  local signs = vim.tbl_map(function(mark)
    return mark[4].sign_hl_group
  end, vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { type = 'sign', details = true }))
  editor.equal(signs, { 'DiagnosticSignWarn' })
end

tests["no key is mapped, and the language's server keeps K"] = function()
  editor.open('report.py')
  editor.equal(vim.fn.maparg('K', 'n'), '')
  vim.cmd.edit('orders.py')
  start_other_server()
  editor.eventually(function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end, 2)
  editor.equal(vim.fn.maparg('K', 'n', false, true).desc, 'vim.lsp.buf.hover()')
end

tests['settings reach the server'] = function()
  vim.lsp.config('treelens', { settings = { treelens = { severity = { rename = 'error' } } } })
  editor.copy_sample('edited')
  editor.open('report.py')
  editor.eventually_has(editor.diagnostics, 'rename ERROR')
end

tests["default highlights follow the background, and the user's stay"] = function()
  local function background(group)
    return vim.api.nvim_get_hl(0, { name = group }).bg
  end
  vim.api.nvim_set_hl(0, 'TreelensMove', { bg = 0x123456 })
  editor.open('report.py')
  editor.equal(background('TreelensMove'), 0x123456)
  local dark = background('TreelensInsert')
  vim.cmd.colorscheme('morning')
  assert(background('TreelensInsert') > dark)
end

tests['checkhealth finds the program and the server'] = function()
  editor.open('report.py')
  local report = health()
  assert(report:find('OK treelens %d') and report:find('1 buffer'), report)
end

tests['a missing program is quiet until asked, then says how to get it'] = function()
  vim.lsp.config('treelens', { cmd = { 'no-such-treelens', 'lsp' } })
  vim.cmd.edit('report.py')
  editor.equal(editor.messages, {})
  vim.cmd('Treelens next')
  editor.eventually_has(editor.said, 'cargo install')
  assert(health():find('ERROR cannot find `no-such-treelens`', 1, true))
end

tests['every subcommand completes and has help'] = function()
  vim.fn.mkdir('doc')
  assert(vim.uv.fs_copyfile(editor.plugin .. '/doc/treelens.txt', 'doc/treelens.txt'))
  vim.cmd('helptags doc')
  -- The tags are committed, as no plugin manager makes them for every way of loading a subfolder.
  editor.equal(vim.fn.readfile(editor.plugin .. '/doc/tags'), vim.fn.readfile('doc/tags'))
  local tags = table.concat(vim.fn.readfile('doc/tags'), '\n')
  editor.equal(vim.fn.getcompletion('Treelens c', 'cmdline'), { 'changes', 'clones' })
  for _, name in ipairs(vim.fn.getcompletion('Treelens ', 'cmdline')) do
    assert(tags:find(':Treelens-' .. name .. '\t', 1, true), name)
  end
end

return tests
