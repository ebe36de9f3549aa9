-- Motions, the split and the quickfix lists.

local editor = require('editor')

local tests = {}

local function open_edited()
  editor.copy_sample('edited')
  editor.open('report.py')
  editor.eventually_has(editor.paint, 'Move: def best_sellers')
end

local function window_count()
  return #vim.api.nvim_tabpage_list_wins(0)
end

tests['next and previous take a count and wrap'] = function()
  open_edited()
  editor.type('gg<Plug>(treelens-next)')
  editor.equal(editor.here(), 'report.py: revenue(orders):')
  editor.type('2<Plug>(treelens-next)')
  editor.equal(editor.here(), 'report.py: lines.extend(best_sellers(orders, 3))')
  editor.type('<Plug>(treelens-previous)')
  editor.equal(editor.here(), 'report.py: def best_sellers(orders, limit):')
  editor.type('G$<Plug>(treelens-next)')
  editor.equal(editor.here(), 'report.py: revenue(orders):')
end

tests['the other end of an update is in the base, and leads back'] = function()
  open_edited()
  editor.go_to('50')
  vim.cmd('Treelens other')
  editor.equal(editor.here(), 'base of report.py: 20])')
  vim.cmd('Treelens other')
  editor.equal(editor.here(), 'report.py: 50])')
end

tests['the split paints the base, stays level and leaves nothing behind'] = function()
  open_edited()
  local file = vim.api.nvim_get_current_win()
  vim.cmd('Treelens split')
  local base = vim.fn.win_getid(1)
  editor.equal(
    editor.paint(vim.fn.winbufnr(base)),
    { 'Rename: total', 'Rename: total', 'Update: 20' }
  )
  editor.equal(vim.bo[vim.fn.winbufnr(base)].modifiable, false)

  local function top_lines()
    return vim.tbl_map(function(win)
      return vim.fn.getbufoneline(vim.fn.winbufnr(win), vim.fn.line('w0', win))
    end, { base, file })
  end
  editor.go_to('def report')
  editor.type('zt')
  editor.equal(top_lines(), { 'def report(path, currency):', 'def report(path, currency):' })

  local function heights_differ_by()
    return vim.api.nvim_win_text_height(base, {}).all - vim.api.nvim_win_text_height(file, {}).all
  end
  editor.type('oone = 1<CR>two = 2<Esc>')
  editor.eventually(heights_differ_by, 0)

  vim.cmd('Treelens split')
  editor.eventually(window_count, 1)
  editor.equal({ vim.wo.scrollbind, vim.wo.wrap }, { false, true })
  editor.equal(vim.api.nvim_win_text_height(0, {}).fill, 0)
end

tests['the split closes when its window turns to another file'] = function()
  open_edited()
  vim.cmd('Treelens split')
  editor.open('orders.py')
  editor.eventually(window_count, 1)
  editor.equal(vim.wo.scrollbind, false)
  editor.open('report.py')
  editor.equal({ vim.wo.scrollbind, vim.wo.wrap }, { false, true })
end

tests['preview floats the old text'] = function()
  open_edited()
  editor.go_to('50')
  vim.cmd('Treelens preview')
  editor.eventually(window_count, 2)
  editor.eventually_has(function()
    return editor.lines(vim.fn.winbufnr(2))
  end, '20')
end

tests['changes, clones and similar code go to the quickfix list'] = function()
  open_edited()
  vim.cmd('Treelens changes')
  editor.eventually_has(editor.quickfix, 'report.py:6 renamed function `total` to `revenue`')
  editor.equal(select(2, table.concat(editor.quickfix()):gsub('moved function', '')), 1)
  vim.cmd('Treelens clones')
  editor.eventually_has(editor.quickfix, 'orders.py:9 class 1')
  vim.cmd('cclose')
  editor.go_to('def load_refunds')
  editor.type('VG<Plug>(treelens-similar)')
  editor.eventually(function()
    return vim.fn.getqflist({ title = true }).title
  end, 'treelens: similar code')
  vim.cmd('cfirst')
  editor.equal(editor.here(), 'orders.py: def load_orders(path):')
end

tests['a renamed file is listed though its text is the same'] = function()
  editor.git('mv', 'orders.py', 'sales.py')
  editor.open('sales.py')
  vim.cmd('Treelens changes')
  editor.eventually(editor.quickfix, { 'sales.py:1 renamed from orders.py' })
end

tests['a change in a deleted file opens in the base'] = function()
  vim.fn.delete('orders.py')
  editor.open('report.py')
  vim.cmd('Treelens changes')
  editor.eventually_has(editor.quickfix, 'orders.py:')
  vim.cmd('cfirst')
  editor.equal(editor.lines(), vim.fn.readfile(editor.plugin .. '/../sample/base/orders.py'))
  editor.eventually_has(editor.paint, 'Delete: ')
end

return tests
