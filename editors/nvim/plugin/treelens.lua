-- Enables the server and defines the command and the <Plug> maps. The rest loads on first use.

if vim.g.loaded_treelens then
  return
end
vim.g.loaded_treelens = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('treelens needs Neovim 0.11 or later', vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command('Treelens', function(invocation)
  require('treelens.commands').run(invocation)
end, {
  desc = 'Structural diff against a git base',
  nargs = '*',
  range = true,
  bar = true,
  complete = function(lead, line, cursor)
    return require('treelens.commands').complete(lead, line:sub(1, cursor))
  end,
})

for name, description in pairs({
  next = 'Next change',
  previous = 'Previous change',
  other = 'Other end of the change',
  lens = 'Follow the lens',
  preview = 'Old text of the change',
  revert = 'Revert the change',
  split = 'Compare with the base',
  changes = 'List the changes',
  clones = 'List the clones',
  similar = 'Find similar code',
  toggle = 'Turn treelens on or off',
}) do
  local keys = ('<Plug>(treelens-%s)'):format(name)
  vim.keymap.set('n', keys, ('<Cmd>Treelens %s<CR>'):format(name), { desc = description })
end
vim.keymap.set('x', '<Plug>(treelens-similar)', ':Treelens similar<CR>', {
  desc = 'Find code like the selection',
  silent = true,
})

-- Autocommands, because on_attach would be lost to a user who sets their own.
local group = vim.api.nvim_create_augroup('treelens', {})
vim.api.nvim_create_autocmd({ 'LspAttach', 'LspDetach' }, {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name ~= 'treelens' then
      return
    elseif event.event == 'LspAttach' then
      require('treelens.buffer').attach(client, event.buf)
    else
      require('treelens.buffer').detach(event.buf)
    end
  end,
})
vim.api.nvim_create_autocmd('BufReadCmd', {
  group = group,
  pattern = 'treelens://*',
  nested = true,
  callback = function(event)
    require('treelens.base').load(event.buf)
  end,
})

vim.lsp.enable('treelens')
