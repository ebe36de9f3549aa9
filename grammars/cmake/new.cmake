# The café.
set(ANIMALS owl cat "fruit bat")

function(feed animal)
  if(NOT animal STREQUAL owl)
    message(STATUS "Washed ${animal}")
  endif()
endfunction()
