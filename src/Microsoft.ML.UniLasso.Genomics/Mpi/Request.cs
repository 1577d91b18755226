namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>What rank 0 can ask of the others. <see cref="ShareServer"/> answers.</summary>
internal enum RequestKind
{
    End,
    CountAlleles,
    OpenFit,
    CloseFit,
    FitVariants,
    SetColumns,
    CloseDesign,
    CheckKkt,
    Moments,
    Correlate,
    Fetch,
}

/// <summary>What the requests of one kind have moved, and the sizes from which the cost model predicts it.</summary>
/// <param name="Requests">How many there were.</param>
/// <param name="Vectors">The vectors of one value per sample that went to every rank.</param>
/// <param name="Variants">The variants of other ranks that they were about.</param>
/// <param name="Products">The sum over the requests of vectors times variants.</param>
/// <param name="Bytes">All bytes between rank 0 and the others, in both directions.</param>
internal readonly record struct Traffic(long Requests, long Vectors, long Variants, long Products, long Bytes);

/// <summary>One request of rank 0 to all other ranks.</summary>
/// <param name="kind">What to do.</param>
/// <param name="common">Goes to all of them.</param>
internal sealed class Request(RequestKind kind, Message common)
{
    private volatile bool _isAbandoned;

    public RequestKind Kind => kind;

    public Message Common => common;

    /// <summary>What goes to one rank alone, by rank. Rank 0's is not sent.</summary>
    public Message[]? Parts { get; init; }

    /// <summary>For <see cref="Traffic"/>.</summary>
    public (long Vectors, long Variants) Sizes { get; init; }

    /// <summary>By rank. Each starts with a <see cref="ReplyStatus"/>, but for rank 0's, which is empty.</summary>
    public TaskCompletionSource<Memory<byte>[]> Replies { get; } = new();

    /// <summary>Whether the caller has done its own share, or given up.</summary>
    public bool IsAwaited { get; set; }

    /// <summary>Whether the caller has failed or been cancelled, and no longer wants the replies.</summary>
    public bool IsAbandoned
    {
        get => _isAbandoned;
        set => _isAbandoned = value;
    }
}

/// <summary>After any but the first comes a message for the user.</summary>
internal enum ReplyStatus
{
    Done,
    Canceled,
    BadFile,
    Failed,
}

/// <summary>The start of every common message.</summary>
/// <param name="Threads">The threads that each rank is to use; 0 for one per processor.</param>
/// <param name="Fit">The id of the fit that the request is about.</param>
/// <param name="Design">The id of that fit's design.</param>
internal readonly record struct Recipient(int Threads, int Fit = 0, int Design = 0);
