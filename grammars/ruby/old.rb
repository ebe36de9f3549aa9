require "set"

# Holds animals.
class Cage
  LIMIT = 10

  def initialize(animals)
    @size = LIMIT
    @animals = animals
  end

  def describe(prefix)
    @animals.each do |animal|
      puts "#{animal} has #{@size / @animals.count} m²"
    end
    names = @animals.map { |name| prefix + name }
    names.join(limit: @size)
  end

  def empty?
    describe("é") == ""
  end
end
