# The café.
ANIMALS := owl bat

feed: cages $(ANIMALS)
	@echo "barn owl"
	count bats

ifdef NIGHT
LIGHT = off
endif
