using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Genomics.Fitting;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// A serving rank's share of one fit: its mapped variants, and their columns in each open design. It reads what
/// <see cref="MpiFeatures"/> and <see cref="MpiColumns"/> write. Messages hold slots, and the stores count from 0.
/// </summary>
internal sealed unsafe class ServedFit : IDisposable
{
    private readonly Dictionary<int, PackedColumns> _designs = [];
    private readonly MappedGenotypes _genotypes;
    private readonly SampleOrder _order;
    private readonly float[] _fills;
    private readonly int _firstSlot;

    // Room for the vectors of one request.
    private readonly RowScratch _scratch;
    private readonly List<RowVector> _vectors = [];
    private int _vectorsInUse;

    public ServedFit(MessageReader common, MessageReader part)
    {
        GenotypeTable share = ShareFiles.Read(part);
        (_firstSlot, _fills) = (part.Read<int>(), part.ReadAll<float>().ToArray());
        _order = new SampleOrder(common.ReadAll<int>().ToArray(), share.SampleCount);
        _genotypes = share.Map();
        _scratch = new RowScratch(_order.PaddedSamples);
    }

    public void FitVariants(int design, MessageReader common, Message reply, Workers workers)
    {
        (double[] weights, double unitWeight) = (common.ReadAll<double>().ToArray(), common.Read<double>());
        (double[] v, double[] vz) = (common.ReadAll<double>().ToArray(), common.ReadAll<double>().ToArray());
        var rows = new StageOneRows(
            weights,
            unitWeight > 0 ? unitWeight : null,
            v.Length > 0 ? new WorkingResponse(v, vz, Intercept: 0) : null,
            LeaveOneOut: common.Read<bool>(),
            Ridge: common.Read<double>());
        var memory = new RowScratch(_order.PaddedSamples);
        var fitter = new VariantFitter(rows, _order, memory);
        _designs.Add(design, new PackedColumns(_fills.Length, fitter.Weights, fitter.Kernels, memory));

        var fits = new VariantFit[_fills.Length];
        fitter.FitAll(_genotypes, _fills, workers, (variant, fit) => fits[variant] = fit, onVariants: null);
        reply.AddAll<VariantFit>(fits);
    }

    public void SetColumns(int design, MessageReader part)
    {
        PackedColumns store = _designs[design];
        ReadOnlySpan<ColumnTables> tables = part.ReadAll<ColumnTables>();
        for (int variant = 0; variant < tables.Length; variant++)
            store.Set(variant, _genotypes[variant], tables[variant]);
    }

    public void CloseDesign(int design)
    {
        _designs.Remove(design, out PackedColumns? store);
        store?.Dispose();
    }

    public void CheckKkt(int design, MessageReader common, MessageReader part, Message reply, Workers workers)
    {
        _vectorsInUse = 0;
        PackedColumns store = _designs[design];
        int count = store.ColumnCount;
        var checks = new KktCheck[common.Read<int>()];
        for (int k = 0; k < checks.Length; k++)
        {
            int[] columns = ReadVariants(part);
            checks[k] = new KktCheck(
                columns, common.ReadVectors(NextVector), common.ReadAll<double>().ToArray(), new double[count],
                new bool[count], common.Read<double>(), new double[count], new byte[count]);
            part.ReadInto(checks[k].Weights, columns);
            part.ReadInto(checks[k].NonNegative, columns);
        }

        store.CheckKkt(checks, workers);
        foreach (KktCheck check in checks)
            reply.AddAt(check.Gradients, check.Columns.Span).AddAt(check.FirstViolations, check.Columns.Span);
    }

    public void Moments(int design, MessageReader common, MessageReader part, Message reply, Workers workers)
    {
        _vectorsInUse = 0;
        RowVector[] weightSets = common.ReadVectors(NextVector);
        foreach (ColumnMoments moments in _designs[design].Moments(ReadVariants(part), weightSets, workers))
            reply.AddAll<double>(moments.Means).AddAll<double>(moments.Squares);
    }

    public void Correlate(int design, MessageReader common, MessageReader part, Message reply, Workers workers)
    {
        _vectorsInUse = 0;
        (PackedColumns store, RowVector[] vectors) = (_designs[design], common.ReadVectors(NextVector));
        int[] columns = ReadVariants(part);
        double[] products = new double[columns.Length * vectors.Length];
        store.Fetch([columns], workers);
        store.Correlate(columns, vectors, store.AllRows, products);
        reply.AddAll<double>(products);
    }

    public void Fetch(MessageReader part, Message reply)
    {
        foreach (int variant in ReadVariants(part))
            reply.AddAll(new ReadOnlySpan<byte>(_genotypes[variant], _genotypes.BytesPerVariant));
    }

    public void Dispose()
    {
        foreach (PackedColumns store in _designs.Values)
            store.Dispose();
        _genotypes.Dispose();
        _scratch.Dispose();
    }

    private RowVector NextVector()
    {
        if (_vectorsInUse == _vectors.Count)
            _vectors.Add(_scratch.Rent());
        return _vectors[_vectorsInUse++];
    }

    private int[] ReadVariants(MessageReader part)
    {
        int[] variants = part.ReadAll<int>().ToArray();
        for (int k = 0; k < variants.Length; k++)
            variants[k] -= _firstSlot;
        return variants;
    }
}
