using System.Runtime.InteropServices;

namespace Rbe2d.Core.Parallel.Mpi;

/// <summary>Open MPI, which MPI.NET cannot call because its handles are the addresses of exported structures.</summary>
internal sealed unsafe class OpenMpiBinding(nint library) : MpiBinding
{
    public const string Signature = "ompi_mpi_comm_world";

    private const nint InPlace = 1;
    private const nint IgnoreStatus = 0;

    private readonly nint world = NativeLibrary.GetExport(library, Signature);
    private readonly nint byteType = NativeLibrary.GetExport(library, "ompi_mpi_byte");
    private readonly nint intType = NativeLibrary.GetExport(library, "ompi_mpi_int");
    private readonly nint longType = NativeLibrary.GetExport(library, "ompi_mpi_long_long_int");
    private readonly nint doubleType = NativeLibrary.GetExport(library, "ompi_mpi_double");
    private readonly nint sum = NativeLibrary.GetExport(library, "ompi_mpi_op_sum");
    private readonly nint max = NativeLibrary.GetExport(library, "ompi_mpi_op_max");

    // The functions of a plain step are looked up once.
    private readonly nint allReduce = NativeLibrary.GetExport(library, "MPI_Allreduce");
    private readonly nint broadcast = NativeLibrary.GetExport(library, "MPI_Bcast");
    private readonly nint allToAll = NativeLibrary.GetExport(library, "MPI_Alltoall");
    private readonly nint send = NativeLibrary.GetExport(library, "MPI_Isend");
    private readonly nint receive = NativeLibrary.GetExport(library, "MPI_Irecv");
    private readonly nint wait = NativeLibrary.GetExport(library, "MPI_Wait");

    public override int AnySource => -1;

    public override nint World => world;

    public override (int Rank, int Size) Start()
    {
        int provided, rank, size;
        ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(null, null, Funneled, &provided);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size);
        return (rank, size);
    }

    public override void Stop() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    public override void Abort(int status) => ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, status);

    public override nint Split(int part)
    {
        nint communicator;
        ((delegate* unmanaged<nint, int, int, nint*, int>)Export("MPI_Comm_split"))(world, part, 0, &communicator);
        return communicator;
    }

    public override void SumInPlace(double* values, int count, nint communicator) =>
        Reduce(values, count, doubleType, sum, communicator);

    public override void MaxInPlace(long* values, int count) => Reduce(values, count, longType, max, world);

    public override void Broadcast(void* bytes, int count, int root) =>
        ((delegate* unmanaged<void*, int, nint, int, nint, int>)broadcast)(bytes, count, byteType, root, world);

    public override void AllToAll(int* outgoing, int* incoming) =>
        ((delegate* unmanaged<int*, int, nint, int*, int, nint, nint, int>)allToAll)(
            outgoing, 1, intType, incoming, 1, intType, world);

    public override nint StartSend(void* bytes, int count, int rank, int tag) => StartTransfer(send, bytes, count, rank, tag);

    public override nint StartReceive(void* bytes, int count, int rank, int tag) =>
        StartTransfer(receive, bytes, count, rank, tag);

    public override void Wait(nint request) => ((delegate* unmanaged<nint*, nint, int>)wait)(&request, IgnoreStatus);

    public override bool Probe(int tag)
    {
        int arrived;
        ((delegate* unmanaged<int, int, nint, int*, nint, int>)Export("MPI_Iprobe"))(
            AnySource, tag, world, &arrived, IgnoreStatus);
        return arrived != 0;
    }

    private void Reduce(void* values, int count, nint type, nint operation, nint communicator) =>
        ((delegate* unmanaged<nint, void*, int, nint, nint, nint, int>)allReduce)(
            InPlace, values, count, type, operation, communicator);

    private nint StartTransfer(nint function, void* bytes, int count, int rank, int tag)
    {
        nint request;
        ((delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)function)(
            bytes, count, byteType, rank, tag, world, &request);
        return request;
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, name);
}
