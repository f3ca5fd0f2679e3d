namespace Rbe2d.Core.Parallel.Mpi;

/// <summary>
/// The few MPI calls that a job needs, for one binary interface. They act on MPI_COMM_WORLD unless given a communicator. Return
/// codes go unread, because MPI's default error handler ends the job itself.
/// </summary>
internal abstract unsafe class MpiBinding
{
    /// <summary>MPI_THREAD_FUNNELED in both interfaces: the runtime has other threads, but only this one calls MPI.</summary>
    protected const int Funneled = 1;

    /// <summary>The source that matches every rank.</summary>
    public abstract int AnySource { get; }

    /// <summary>The handle of MPI_COMM_WORLD.</summary>
    public abstract nint World { get; }

    public abstract (int Rank, int Size) Start();

    public abstract void Stop();

    public abstract void Abort(int status);

    /// <returns>The handle of a communicator of the ranks that give the same part.</returns>
    public abstract nint Split(int part);

    public abstract void SumInPlace(double* values, int count, nint communicator);

    public abstract void MaxInPlace(long* values, int count);

    public abstract void Broadcast(void* bytes, int count, int root);

    /// <summary>One integer to each rank, and one from each.</summary>
    public abstract void AllToAll(int* outgoing, int* incoming);

    /// <returns>A request for <see cref="Wait"/>.</returns>
    public abstract nint StartSend(void* bytes, int count, int rank, int tag);

    /// <returns>A request for <see cref="Wait"/>.</returns>
    public abstract nint StartReceive(void* bytes, int count, int rank, int tag);

    public abstract void Wait(nint request);

    /// <summary>Whether a message with this tag has arrived from any rank.</summary>
    public abstract bool Probe(int tag);
}
