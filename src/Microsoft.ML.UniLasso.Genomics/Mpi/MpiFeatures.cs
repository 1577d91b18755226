using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Fitting;
using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>A fit's features on rank 0, which maps the first share of the variants and asks for the rest.</summary>
internal sealed unsafe class MpiFeatures : PackedFeatures
{
    private readonly MpiThread _ranks;
    private readonly Recipient _fit;
    private readonly Shares _shares;
    private readonly SampleOrder _order;
    private readonly FetchedGenotypes _fetched;

    private MpiFeatures(
        MpiThread ranks, Shares shares, LoadedVariants variants, float[][] covariates, SampleOrder order,
        FitContext context)
        : base(variants.Table.Slice(shares.Variants(0)).Map(), variants.Means, covariates, order)
    {
        (_ranks, _shares, _order) = (ranks, shares, order);
        _fit = new Recipient(context.Options.NumberOfThreads ?? 0, Fit: ranks.NewId());
        _fetched = new FetchedGenotypes(ranks, _fit, shares, order.SampleCount, context);
    }

    /// <summary>Has every rank map its share.</summary>
    public static MpiFeatures Open(
        MpiThread ranks, LoadedVariants variants, float[][] covariates, SampleOrder order, FitContext context)
    {
        var shares = new Shares(variants.Table.VariantCount, ranks.Size, firstSlot: covariates.Length);
        Message[] parts = shares.Parts((rank, part) =>
        {
            ShareFiles.Write(variants.Table.Slice(shares.Variants(rank)), part);
            part.Add(shares.Start(rank)).AddAll<float>(variants.Means.AsSpan(shares.Variants(rank)));
        });
        var features = new MpiFeatures(ranks, shares, variants, covariates, order, context);
        try
        {
            Message common = new Message().Add(features._fit).AddAll<int>(order.SampleOfRow);
            var request = new Request(RequestKind.OpenFit, common) { Parts = parts, Sizes = (1, shares.RemoteCount) };
            ranks.Ask(request, context.Workers);
            return features;
        }
        catch
        {
            features.Dispose();
            throw;
        }
    }

    /// <summary>Each rank fits its variants. Rank 0 applies the rules, and sends back the columns' tables.</summary>
    public override Design BuildDesign(DesignRequest request, Workers workers, Action<int>? onFeatures)
    {
        var rows = StageOneRows.Of(request);
        (VariantFitter fitter, PackedColumns local) = CreateStore(rows);
        Recipient recipient = _fit with { Design = _ranks.NewId() };
        var store = new MpiColumns(local, _fetched, _ranks, recipient, _shares);
        var columns = new ReorderedColumns(store, _order);
        var design = new Design(request.Settings, new FeatureSummary(FeatureCount), columns);

        Message common = new Message().Add(recipient).AddAll<double>(rows.Weights).Add(rows.UnitWeight ?? 0)
            .AddAll<double>(rows.Working?.Weights).AddAll<double>(rows.Working?.Residuals)
            .Add(rows.LeaveOneOut).Add(rows.Ridge);
        var stageOne = new Request(RequestKind.FitVariants, common)
        {
            Sizes = (rows.Working is null ? 1 : 3, _shares.RemoteCount),
        };
        MessageReader[] replies = _ranks.Ask(
            stageOne, workers, () => AddMapped(request, design, fitter, local, workers, ForAllRanks(onFeatures)));
        workers.For(replies.Length - 1, other =>
        {
            ReadOnlySpan<VariantFit> fits = replies[1 + other].ReadAll<VariantFit>();
            for (int k = 0, slot = _shares.Start(1 + other); k < fits.Length; k++, slot++)
                store.RemoteTables[slot - _shares.Start(1)] = fitter.Admit(request, design, slot, fits[k]) ?? default;
        });
        store.SendTables(workers);
        return design;
    }

    public override void Score(LinearModel model, RowRange rows, double[] scores)
    {
        // One request, rather than one for each variant.
        _fetched.Fetch(model.Indices);
        base.Score(model, rows, scores);
    }

    public override void Dispose()
    {
        _ranks.Tell(new Request(RequestKind.CloseFit, new Message().Add(_fit)));
        _fetched.Dispose();
        base.Dispose();
    }

    protected override byte* GenotypesOf(int variant)
    {
        int slot = _shares.Start(0) + variant;
        if (!_fetched.IsRemote(slot))
            return base.GenotypesOf(variant);
        if (_fetched[slot] is null)
            _fetched.Fetch([slot]);
        return _fetched[slot];
    }

    /// <summary>The other ranks go at about the pace of rank 0, so its progress stands for theirs.</summary>
    private Action<int>? ForAllRanks(Action<int>? onFeatures)
    {
        long done = 0, own = Math.Max(_shares.Start(1), 1);
        return onFeatures is null ? null : count =>
        {
            long after = Interlocked.Add(ref done, count);
            onFeatures((int)(after * FeatureCount / own - (after - count) * FeatureCount / own));
        };
    }
}
