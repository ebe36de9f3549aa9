# The café.
set(ANIMALS owl "fruit bat")

function(feed animal)
  if(NOT animal STREQUAL owl)
    message(STATUS "Fed ${animal}")
  endif()
endfunction()
