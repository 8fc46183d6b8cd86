#include "output/writer.hpp"

namespace pnx::pn {

std::span<const Format> formats() {
    static constexpr std::array all{
        Format{"text", make_text_writer},
        Format{"json", make_json_writer},
    };
    return all;
}

} // namespace pnx::pn
