# Prints Ruby's own tree of each file, without positions.

def shape(node)
  case node
  when RubyVM::AbstractSyntaxTree::Node
    # An empty statement leaves a node that does nothing.
    children = node.children.map { |child| shape(child) }
    children -= [[:BEGIN, 'nil']] if node.type == :BLOCK
    node.type == :BLOCK && children.one? ? children.first : [node.type, *children]
  when Array then node.map { |item| shape(item) }
  else node.inspect
  end
end

ARGV.each do |path|
  text = File.read(path, encoding: 'UTF-8')
  p [shape(RubyVM::AbstractSyntaxTree.parse(text)), text[/^__END__\n(.*)/m, 1]]
rescue SyntaxError
  puts 'invalid'
end
