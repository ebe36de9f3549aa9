-- The default highlight groups: a tint of the colour scheme's background for each kind of change.

local M = {}

---@type table<string, { rgb: integer, dark: integer, light: integer }>
local HUES = {
  Insert = { rgb = 0x2ea043, dark = 22, light = 194 },
  Delete = { rgb = 0xf85149, dark = 52, light = 224 },
  Update = { rgb = 0xf0783e, dark = 94, light = 223 },
  Rename = { rgb = 0xe3b008, dark = 58, light = 230 },
  Move = { rgb = 0x388bfd, dark = 17, light = 189 },
  Copy = { rgb = 0x1fb8b8, dark = 23, light = 195 },
  Glue = { rgb = 0xb062ff, dark = 53, light = 225 },
}

-- Updates and renames are a word long, and would be missed at the strength that suits a block.
local STRENGTH = { Update = 0.32, Rename = 0.32, Delete = 0.22 }
local BLOCK_STRENGTH = 0.15

---What this module last set, to tell it from what a user or a colour scheme set.
---@type table<string, table>
local ours = {}

---@param name string
---@param definition vim.api.keyset.highlight
local function set_default(name, definition)
  local current = vim.api.nvim_get_hl(0, { name = name })
  if vim.tbl_isempty(current) or vim.deep_equal(current, ours[name]) then
    vim.api.nvim_set_hl(0, name, definition)
    ours[name] = vim.api.nvim_get_hl(0, { name = name })
  end
end

---@param colour integer
---@param background integer
---@param strength number
---@return string
local function tint(colour, background, strength)
  local result = '#'
  for _, unit in ipairs({ 0x10000, 0x100, 1 }) do
    local over, under = math.floor(colour / unit) % 256, math.floor(background / unit) % 256
    result = result .. ('%02x'):format(math.floor(under + (over - under) * strength))
  end
  return result
end

local function define()
  local dark = vim.o.background == 'dark'
  local normal = vim.api.nvim_get_hl(0, { name = 'Normal', link = false })
  local background = normal.bg or (dark and 0x1c1c1c or 0xffffff)
  for kind, hue in pairs(HUES) do
    set_default('Treelens' .. kind, {
      bg = tint(hue.rgb, background, STRENGTH[kind] or BLOCK_STRENGTH),
      ctermbg = dark and hue.dark or hue.light,
    })
    set_default('TreelensSign' .. kind, { fg = tint(hue.rgb, 0, dark and 1 or 0.75), bold = true })
  end
  set_default('TreelensAnchor', { underline = true, sp = ('#%06x'):format(HUES.Delete.rgb) })
  set_default('TreelensNote', { link = 'Comment' })
  set_default('TreelensFaint', { link = 'Comment' })
  set_default('TreelensHeading', { link = 'Title' })
  set_default('TreelensCurrent', { bold = true, underline = true })
  set_default('TreelensSeen', { link = 'DiagnosticOk' })
  set_default('TreelensLens', { link = 'Comment' })
  set_default(
    'TreelensFiller',
    { fg = tint(0x808080, background, 0.3), ctermfg = dark and 237 or 252 }
  )
end

---Defines the groups, now and whenever the colours change.
function M.setup()
  define()
  local group = vim.api.nvim_create_augroup('treelens.highlights', {})
  vim.api.nvim_create_autocmd('ColorScheme', { group = group, callback = define })
  vim.api.nvim_create_autocmd('OptionSet', {
    group = group,
    pattern = 'background',
    callback = define,
  })
end

---The group that paints a kind of change.
---@param kind string
---@return string
function M.group(kind)
  return 'Treelens' .. kind:sub(1, 1):upper() .. kind:sub(2)
end

return M
