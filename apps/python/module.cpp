#include <mutex>
#include <sstream>

#include <pybind11/pybind11.h>

#include <pnx/pnx.hpp>

namespace {

namespace py = pybind11;
using namespace pnx;

/// Works without the GIL, and takes it now and then to let Python see a Ctrl-C.
class Engine {
public:
    Engine(const std::string& source, bool is_path, unsigned threads, std::uint64_t memory) {
        pn::Settings settings;
        settings.threads = threads;
        settings.memory = memory;
        settings.on_message = [this](std::string_view message) { messages_ += message; };
        settings.on_progress = [](const pn::Progress&) {
            const py::gil_scoped_acquire gil;
            return PyErr_CheckSignals() == 0;
        };
        loading_messages = work([&](std::ostream&) {
                               model_ = std::make_unique<pn::Model>(is_path ? pn::Model::from_file(source, settings)
                                                                            : pn::Model::from_text(source, settings));
                               return true;
                           })[2]
                               .cast<std::string>();
    }

    py::tuple run(const std::string& format) {
        return work([&](std::ostream& out) { return model_->run(out, {format}); });
    }

    py::tuple expand(const std::string& expression, int order, const std::string& format, bool summary, bool components,
                     bool fragment) {
        return work([&](std::ostream& out) {
            model_->expand({expression}, order, out,
                           {.format = format, .summary = summary, .components = components, .fragment = fragment});
            return true;
        });
    }

    std::string loading_messages;

private:
    /// Whether all holds, the output, and the messages.
    py::tuple work(const std::function<bool(std::ostream&)>& job) {
        std::ostringstream out;
        std::string messages;
        bool holds = false;
        try {
            const py::gil_scoped_release no_gil;
            const std::lock_guard lock(mutex_);
            messages_.clear();
            holds = job(out);
            messages = messages_;
        } catch (const Cancelled&) {
            throw py::error_already_set();
        }
        return py::make_tuple(holds, std::move(out).str(), messages);
    }

    std::mutex mutex_;
    std::unique_ptr<pn::Model> model_;
    std::string messages_;
};

} // namespace

PYBIND11_MODULE(_engine, module) { // NOLINT
    module.attr("version") = PNX_VERSION;
    const auto& error = py::register_exception<Error>(module, "Error");
    py::register_exception<InputError>(module, "InputError", error.ptr());
    py::register_exception<ResourceError>(module, "ResourceError", error.ptr());
    py::class_<Engine>(module, "Engine")
        .def(py::init<const std::string&, bool, unsigned, std::uint64_t>())
        .def_readonly("loading_messages", &Engine::loading_messages)
        .def("run", &Engine::run)
        .def("expand", &Engine::expand);
}
