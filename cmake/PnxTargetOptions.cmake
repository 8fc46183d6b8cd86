# Warnings and sanitizers for one of our targets. They are private, so that they never reach a user's code.
function(pnx_target_options target)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion)
    # The optimiser of GCC 12 reports these falsely in std::string (its bug 105329) and in small_vector.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-stringop-overread>)
    # The libraries also go into shared ones. Without the last flag that would stop inlining.
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    if(PNX_WARNINGS_AS_ERRORS)
        target_compile_options(${target} PRIVATE -Werror)
    endif()
    if(PNX_SANITIZE)
        target_compile_options(${target} PRIVATE
            -fsanitize=${PNX_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
        target_link_options(${target} PRIVATE -fsanitize=${PNX_SANITIZE})
        # Instrumentation makes GCC report this falsely inside the standard library.
        target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    endif()
endfunction()
