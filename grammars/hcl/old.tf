# The café.
resource "cage" "owl" {
  size    = max(4, var.size)
  animals = ["barn owl", "bat"]
  tags = {
    name = "cage ${var.name}"
  }
  note = <<-TEXT
    Feed at night.
  TEXT
}
