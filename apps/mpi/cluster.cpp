#include <mpi.h>

/// The command loads this only under an MPI launcher, so that other runs do not pay for MPI's libraries.
extern "C" {

void pnx_cluster_join(int* rank, int* size) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
}

void pnx_cluster_wait() {
    MPI_Barrier(MPI_COMM_WORLD);
}

void pnx_cluster_leave() {
    MPI_Finalize();
}
}
