using System.Runtime.InteropServices;
using static MPI.Unsafe;

namespace Rbe2d.Core.Parallel.Mpi;

/// <summary>MPICH and those that share its integer handles (Intel MPI, MVAPICH, Cray, MS-MPI), through MPI.NET.</summary>
internal sealed unsafe class MpichBinding : MpiBinding
{
    /// <summary>What MPI_DUP_FN expands to in this family's mpi.h, so all of its members export it.</summary>
    public const string Signature = "MPIR_Dup_fn";

    private const nint InPlace = -1;

    // MPI.NET imports msmpi.dll by name on every system.
    public MpichBinding(nint library) =>
        NativeLibrary.SetDllImportResolver(typeof(MPI.Unsafe).Assembly, (name, _, _) => name == "msmpi.dll" ? library : 0);

    public override int AnySource => MPI_ANY_SOURCE;

    public override nint World => MPI_COMM_WORLD;

    public override (int Rank, int Size) Start()
    {
        int argumentCount = 0;
        byte* noArgument = null;
        byte** arguments = &noArgument;
        _ = MPI_Init_thread(ref argumentCount, ref arguments, Funneled, out _);
        _ = MPI_Comm_rank(MPI_COMM_WORLD, out int rank);
        _ = MPI_Comm_size(MPI_COMM_WORLD, out int size);
        return (rank, size);
    }

    public override void Stop() => _ = MPI_Finalize();

    public override void Abort(int status) => _ = MPI_Abort(MPI_COMM_WORLD, status);

    public override nint Split(int part)
    {
        _ = MPI_Comm_split(MPI_COMM_WORLD, part, 0, out int communicator);
        return communicator;
    }

    public override void SumInPlace(double* values, int count, nint communicator) =>
        _ = MPI_Allreduce(InPlace, (nint)values, count, MPI_DOUBLE, MPI_SUM, (int)communicator);

    public override void MaxInPlace(long* values, int count) =>
        _ = MPI_Allreduce(InPlace, (nint)values, count, MPI_LONG_LONG_INT, MPI_MAX, MPI_COMM_WORLD);

    public override void Broadcast(void* bytes, int count, int root) =>
        _ = MPI_Bcast((nint)bytes, count, MPI_BYTE, root, MPI_COMM_WORLD);

    public override void AllToAll(int* outgoing, int* incoming) =>
        _ = MPI_Alltoall((nint)outgoing, 1, MPI_INT, (nint)incoming, 1, MPI_INT, MPI_COMM_WORLD);

    public override nint StartSend(void* bytes, int count, int rank, int tag)
    {
        _ = MPI_Isend((nint)bytes, count, MPI_BYTE, rank, tag, MPI_COMM_WORLD, out int request);
        return request;
    }

    public override nint StartReceive(void* bytes, int count, int rank, int tag)
    {
        _ = MPI_Irecv((nint)bytes, count, MPI_BYTE, rank, tag, MPI_COMM_WORLD, out int request);
        return request;
    }

    public override void Wait(nint request)
    {
        int handle = (int)request;
        _ = MPI_Wait(ref handle, out _);
    }

    public override bool Probe(int tag)
    {
        _ = MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, out int arrived, out _);
        return arrived != 0;
    }
}
