local Opener = '--[==['
local Padded = " --[[ Note"
local Broken = "First\n--[["
--[[ It's a Comment. ]] --[[ And it's Another. ]]
print(Opener, Padded, Broken) --]==]

local function quote(text)
  local parts = { "--[[", text, "]]" }
  if #text == 0 then
    return '--[=[ Empty ]=]'
  end
  return table.concat(parts, " ")
end

return { quote = quote }
