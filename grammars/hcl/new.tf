# The café.
resource "cage" "owl" {
  size    = max(5, var.size)
  animals = ["barn owl", "bat"]
  locked  = true
  tags = {
    name = "cage ${var.name}"
  }
  note = <<-TEXT
    Feed at night.
  TEXT
}
