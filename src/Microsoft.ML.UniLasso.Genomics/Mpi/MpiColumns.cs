using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// Packed columns that are spread over the ranks, as the solver on rank 0 sees them. The passes over all columns run
/// where the columns are. Any other column that the solver reads is fetched, and joins rank 0's own.
/// </summary>
/// <param name="local">Rank 0's columns, with a slot for every feature. This store then owns it.</param>
/// <param name="fetched">The fit's genotypes from other ranks.</param>
/// <param name="ranks">All ranks.</param>
/// <param name="design">Which of their stores this is.</param>
/// <param name="shares">Which rank holds which slots.</param>
internal sealed unsafe class MpiColumns(
    PackedColumns local, FetchedGenotypes fetched, MpiThread ranks, Recipient design, Shares shares)
    : ColumnStore(local.FeatureCount, local.AllRows.Length)
{
    // Decoding a genotype costs about as much as this many products with it.
    private const int DecodingProducts = 3;

    private readonly bool[] _isSet = new bool[local.ColumnCount];

    // The threads that a product of the solver has on rank 0; null before the solver starts.
    private Workers? _solving;

    /// <summary>The tables of the other ranks' variants, in order, for stage 1 to fill.</summary>
    public ColumnTables[] RemoteTables { get; } = new ColumnTables[shares.RemoteCount];

    public override bool NeedsSharedPasses => true;

    /// <summary>Ends stage 1, by giving each rank the tables of its variants.</summary>
    public void SendTables(Workers workers)
    {
        Message[] parts = shares.Parts((rank, part) => part.AddAll<ColumnTables>(
            RemoteTables.AsSpan((shares.Start(rank) - shares.Start(1))..(shares.Start(rank + 1) - shares.Start(1)))));
        var request = new Request(RequestKind.SetColumns, Common()) { Parts = parts, Sizes = (0, shares.RemoteCount) };
        ranks.Ask(request, workers);
    }

    /// <summary>
    /// The solver's larger products are shared too, unless the other ranks are busy with another fold. Where a product
    /// is computed does not change it.
    /// </summary>
    public override void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
    {
        if (_solving is { } workers && ranks.AreIdle && IsWorthSharing(columns, vectors.Length, workers.Threads))
            CorrelateOnAllRanks(columns.ToArray(), vectors.ToArray(), result, workers);
        else
            Holding(columns).Correlate(columns, vectors, rows, result);
    }

    public override void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result) =>
        Holding(columns).Combine(columns, coefficients, rows, result);

    public override RowVector Expand(int column, RowVector scratch) => Holding([column]).Expand(column, scratch);

    /// <summary>Coordinate descent reads only the strong set.</summary>
    public override RunningResidual CreateRunningResidual() => local.CreateRunningResidual();

    public override void Fetch(IReadOnlyList<ReadOnlyMemory<int>> strongSets, Workers workers)
    {
        _solving = strongSets.Count == 1 ? workers : workers.Serial;
        Holding([.. strongSets.SelectMany(set => set.ToArray())]).Fetch(strongSets, workers);
    }

    public override void CheckKkt(IReadOnlyList<KktCheck> checks, Workers workers)
    {
        KktCheck[] own =
            [.. checks.Select(check => check with { Columns = check.Columns[..Held(check, rank: 0).Length] })];
        long remoteColumns = CountColumns(checks) - CountColumns(own);
        if (remoteColumns == 0)
        {
            local.CheckKkt(own, workers);
            return;
        }

        Message common = Common().Add(checks.Count);
        foreach (KktCheck check in checks)
            common.AddVectors(check.Residuals).AddAll<double>(check.Lambdas).Add(check.Noise);
        var request = new Request(RequestKind.CheckKkt, common)
        {
            Parts = shares.Parts((rank, part) =>
            {
                foreach (KktCheck check in checks)
                {
                    ReadOnlySpan<int> columns = Held(check, rank);
                    part.AddAll(columns).AddAt(check.Weights, columns).AddAt(check.NonNegative, columns);
                }
            }),
            Sizes = (checks.Sum(check => check.Residuals.Length), remoteColumns),
        };

        MessageReader[] replies = ranks.Ask(request, workers, () => local.CheckKkt(own, workers));
        for (int rank = 1; rank < replies.Length; rank++)
        {
            foreach (KktCheck check in checks)
            {
                replies[rank].ReadInto(check.Gradients, Held(check, rank));
                replies[rank].ReadInto(check.FirstViolations, Held(check, rank));
            }
        }
    }

    /// <summary>The columns must be ascending features.</summary>
    public override ColumnMoments[] Moments(int[] columns, RowVector[] weightSets, Workers workers)
    {
        int[] own = shares.Among(columns, 0).ToArray();
        var request = new Request(RequestKind.Moments, Common().AddVectors(weightSets))
        {
            Parts = shares.Parts((rank, part) => part.AddAll(shares.Among(columns, rank))),
            Sizes = (weightSets.Length, columns.Length - own.Length),
        };
        ColumnMoments[] ofOwn = [], moments = Array.ConvertAll(weightSets, _ => new ColumnMoments(columns.Length));
        MessageReader[] replies = ranks.Ask(request, workers, () => ofOwn = local.Moments(own, weightSets, workers));
        for (int rank = 0, first = 0; rank < replies.Length; rank++)
        {
            for (int set = 0; set < moments.Length; set++)
            {
                (rank == 0 ? ofOwn[set].Means : replies[rank].ReadAll<double>())
                    .CopyTo(moments[set].Means.AsSpan(first));
                (rank == 0 ? ofOwn[set].Squares : replies[rank].ReadAll<double>())
                    .CopyTo(moments[set].Squares.AsSpan(first));
            }

            first += shares.Among(columns, rank).Length;
        }

        return moments;
    }

    public override void Dispose()
    {
        ranks.Tell(new Request(RequestKind.CloseDesign, Common()));
        local.Dispose();
    }

    private static long CountColumns(IEnumerable<KktCheck> checks) => checks.Sum(check => (long)check.Columns.Length);

    private Message Common() => new Message().Add(design);

    private ReadOnlySpan<int> Held(KktCheck check, int rank) => shares.Among(check.Columns.Span, rank);

    [MethodImpl(Jit.InnerLoop)]
    private bool IsWorthSharing(ReadOnlySpan<int> columns, int vectors, int threads)
    {
        long remote = 0;
        foreach (int column in columns)
            remote += fetched.IsRemote(column) ? 1 : 0;
        return remote / threads >= ranks.Settings.LeastSharedColumns
            && remote / threads * AllRows.Length * (vectors + DecodingProducts) >= ranks.Settings.LeastSharedProducts;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void CorrelateOnAllRanks(int[] columns, RowVector[] vectors, Span<double> result, Workers workers)
    {
        List<int>[] positions = [.. Enumerable.Range(0, ranks.Size).Select(_ => new List<int>())];
        for (int position = 0; position < columns.Length; position++)
            positions[fetched.IsRemote(columns[position]) ? shares.RankOf(columns[position]) : 0].Add(position);
        int[] ColumnsOf(int rank) => [.. positions[rank].ConvertAll(position => columns[position])];

        var request = new Request(RequestKind.Correlate, Common().AddVectors(vectors))
        {
            Parts = shares.Parts((rank, part) => part.AddAll<int>(ColumnsOf(rank))),
            Sizes = (vectors.Length, columns.Length - positions[0].Count),
        };
        double[] own = new double[positions[0].Count * vectors.Length];
        MessageReader[] replies =
            ranks.Ask(request, workers, () => local.Correlate(ColumnsOf(0), vectors, AllRows, own));
        for (int rank = 0; rank < replies.Length; rank++)
        {
            ReadOnlySpan<double> products = rank == 0 ? own : replies[rank].ReadAll<double>();
            for (int v = 0, next = 0; v < vectors.Length; v++)
            {
                foreach (int position in positions[rank])
                    result[v * columns.Length + position] = products[next++];
            }
        }
    }

    /// <summary>Rank 0's store, once it has these columns.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private PackedColumns Holding(ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            if (!Volatile.Read(ref _isSet[column]) && fetched.IsRemote(column))
                Add(columns.ToArray());
        }

        return local;
    }

    private void Add(int[] columns)
    {
        fetched.Fetch(columns);
        lock (_isSet)
        {
            foreach (int column in columns.Where(column => !_isSet[column] && fetched.IsRemote(column)))
            {
                local.Set(column, fetched[column], RemoteTables[column - shares.Start(1)]);
                Volatile.Write(ref _isSet[column], true);
            }
        }
    }
}
