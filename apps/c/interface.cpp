#include <pnx.h>

#include <sstream>

#include <pnx/pnx.hpp>

struct pnx_model {
    pnx::pn::Settings settings;
    std::unique_ptr<pnx::pn::Model> model;
    std::string output;
    std::string messages;
    int (*progress)(double, void*) = nullptr;
    void* progress_data = nullptr;
};

namespace {

using pnx::pn::Model;

template <class T> T* given(T* pointer) {
    return pointer != nullptr ? pointer : throw pnx::InputError("error: an argument is NULL");
}

/// No exception may reach C.
template <class Work> int guarded(pnx_model* handle, const Work& work) noexcept {
    if (handle == nullptr) {
        return PNX_BAD_INPUT;
    }
    try {
        try {
            handle->output.clear();
            handle->messages.clear();
            std::ostringstream out;
            const bool holds = work(out);
            handle->output = std::move(out).str();
            return holds ? PNX_OK : PNX_ASSERTION_FAILED;
        } catch (const pnx::Error& error) {
            handle->messages += error.what();
            return dynamic_cast<const pnx::InputError*>(&error) != nullptr  ? PNX_BAD_INPUT
                   : dynamic_cast<const pnx::Cancelled*>(&error) != nullptr ? PNX_CANCELLED
                                                                            : PNX_OUT_OF_RESOURCES;
        }
    } catch (...) {
        return PNX_OUT_OF_RESOURCES;
    }
}

Model& model_of(pnx_model* handle) {
    return handle->model ? *handle->model : throw pnx::InputError("error: no model has been loaded");
}

} // namespace

const char* pnx_version() {
    return PNX_VERSION;
}

pnx_model* pnx_create(unsigned threads, size_t memory) {
    auto* const handle = new (std::nothrow) pnx_model;
    if (handle != nullptr) {
        handle->settings.threads = threads;
        handle->settings.memory = memory;
        handle->settings.on_message = [handle](std::string_view message) { handle->messages += message; };
        handle->settings.on_progress = [handle](const pnx::pn::Progress& progress) {
            return handle->progress == nullptr || handle->progress(progress.fraction, handle->progress_data) != 0;
        };
    }
    return handle;
}

void pnx_destroy(pnx_model* model) {
    delete model;
}

int pnx_load_file(pnx_model* model, const char* path) {
    return guarded(model, [&](std::ostream&) {
        return (model->model = std::make_unique<Model>(Model::from_file(given(path), model->settings))) != nullptr;
    });
}

int pnx_load_text(pnx_model* model, const char* text) {
    return guarded(model, [&](std::ostream&) {
        return (model->model = std::make_unique<Model>(Model::from_text(given(text), model->settings))) != nullptr;
    });
}

void pnx_set_progress(pnx_model* model, int (*function)(double, void*), void* data) {
    if (model != nullptr) {
        model->progress = function;
        model->progress_data = data;
    }
}

int pnx_run(pnx_model* model, const char* format) {
    return guarded(model, [&](std::ostream& out) { return model_of(model).run(out, {given(format)}); });
}

int pnx_expand(pnx_model* model, const char* expression, int order, const char* format) {
    return guarded(model, [&](std::ostream& out) {
        model_of(model).expand({given(expression)}, order, out, {given(format)});
        return true;
    });
}

int pnx_evaluate(pnx_model* model, const char* expression, int order, size_t count, const char* const* names,
                 const double* values, double* result) {
    return guarded(model, [&](std::ostream&) {
        std::map<std::string, double> point;
        for (std::size_t i = 0; i < count; ++i) {
            point[given(given(names)[i])] = given(values)[i];
        }
        *given(result) = model_of(model).series(given(expression)).evaluate(order, point);
        return true;
    });
}

const char* pnx_output(const pnx_model* model) {
    return model != nullptr ? model->output.c_str() : "";
}

const char* pnx_messages(const pnx_model* model) {
    return model != nullptr ? model->messages.c_str() : "";
}
