# The examples see only the public library. Each also builds by itself:
#   cc own_claim.c $(pkg-config --cflags --libs mirls)
foreach(example IN ITEMS solve own_claim own_core check_suite)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE mirls::mirls)
endforeach()
target_link_libraries(check_suite PRIVATE PkgConfig::check)
target_compile_options(check_suite PRIVATE -Wno-pedantic)
add_test(NAME example_check_suite COMMAND check_suite)
