local Cage = { animals = {} }
local size = 10

-- Says who is in it.
function Cage:describe(prefix)
  for _, animal in ipairs(Cage.animals) do
    print(animal .. " has " .. size / #Cage.animals .. " m²")
  end
  local names = map(self.animals, function(name) return prefix .. name end)
  return table.concat(names, size)
end

Cage.is_empty = function(cage)
  return cage:describe("é") == ""
end
