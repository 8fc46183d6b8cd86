#pragma once

#include <stdexcept>

namespace pnx {

/// The base of every error that pnx reports. Running out of memory is std::bad_alloc.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The input has no meaning, or none that pnx can be sure of.
class InputError : public Error {
public:
    using Error::Error;
};

/// The work needs more than there is: disk, memory or a stated limit of the engine.
class ResourceError : public Error {
public:
    using Error::Error;
};

/// The caller's progress function has asked to stop. All that was finished is still good.
class Cancelled : public Error {
public:
    Cancelled() : Error("cancelled") {}
};

} // namespace pnx
