local Cage = { animals = {} }
local area = 10

local function list()
  for _, animal in ipairs(Cage.animals) do
    print(animal .. " has " .. area / #Cage.animals .. " m²")
  end
end

-- Says who is in it.
function Cage:show(prefix)
  list()
  local names = map(self.animals, function(name) return prefix .. name end)
  return table.concat(names, area)
end

Cage.is_empty = function(cage)
  return cage:show("é") == ""
end
