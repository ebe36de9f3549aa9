# The café.
ANIMALS := owl cat bat

feed: cages $(ANIMALS)
	@echo "barn owl"
	count bats
	lock gates

ifdef NIGHT
LIGHT = off
endif
