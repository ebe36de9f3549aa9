require "set"

# Holds animals.
class Cage
  LIMIT = 10

  def initialize(animals)
    @area = LIMIT
    @animals = animals
  end

  def show(prefix)
    list
    names = @animals.map { |name| prefix + name }
    names.join(limit: @area)
  end

  def list
    @animals.each do |animal|
      puts "#{animal} has #{@area / @animals.count} m²"
    end
  end

  def empty?
    show("é") == ""
  end
end
