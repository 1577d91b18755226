using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>A serving rank: it passes each request to the fit that it is about.</summary>
internal sealed class ShareServer : IDisposable
{
    private readonly Dictionary<int, ServedFit> _fits = [];

    public void Answer(
        RequestKind kind, MessageReader common, MessageReader part, Message reply, CancellationToken cancellation)
    {
        (int threads, int fit, int design) = common.Read<Recipient>();
        var workers = new Workers(
            threads > 0 ? threads : Environment.ProcessorCount, cancellation.ThrowIfCancellationRequested);
        switch (kind)
        {
            case RequestKind.CountAlleles:
                reply.AddAll<VariantCounts>(VariantCounts.Count(ShareFiles.Read(part), workers));
                break;
            case RequestKind.OpenFit:
                _fits.Add(fit, new ServedFit(common, part));
                break;
            case RequestKind.CloseFit:
                _fits.Remove(fit, out ServedFit? closed);
                closed?.Dispose();
                break;
            case RequestKind.FitVariants:
                _fits[fit].FitVariants(design, common, reply, workers);
                break;
            case RequestKind.SetColumns:
                _fits[fit].SetColumns(design, part);
                break;
            case RequestKind.CloseDesign:
                _fits[fit].CloseDesign(design);
                break;
            case RequestKind.CheckKkt:
                _fits[fit].CheckKkt(design, common, part, reply, workers);
                break;
            case RequestKind.Moments:
                _fits[fit].Moments(design, common, part, reply, workers);
                break;
            case RequestKind.Correlate:
                _fits[fit].Correlate(design, common, part, reply, workers);
                break;
            case RequestKind.Fetch:
                _fits[fit].Fetch(part, reply);
                break;
        }
    }

    public void Dispose()
    {
        foreach (ServedFit fit in _fits.Values)
            fit.Dispose();
    }
}
