/* cc paper.c $(pkg-config --cflags --libs pnx) && ./a.out ../paper.pn */
#include <pnx.h>
#include <stdio.h>

int main(int count, char** words) {
    pnx_model* model = pnx_create();
    int status = pnx_load_file(model, count > 1 ? words[1] : "paper.pn");
    if (status == PNX_OK) {
        status = pnx_expand(model, "velocity[^0]", 3, "text");
    }
    fputs(pnx_output(model), stdout);
    fputs(pnx_messages(model), stderr);
    pnx_destroy(model);
    return status;
}
