using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// Knows which fit each stock transformer came from. One that was loaded is asked once, by saving it to memory.
/// </summary>
internal static class FittedModels
{
    private static readonly ConditionalWeakTable<ITransformer, StrongBox<FittedModel?>> s_known = [];

    public static void Remember(ITransformer predictor, FittedModel model) => s_known.Add(predictor, new(model));

    public static (int Position, FittedModel Model)? FindLast(ITransformer[] steps, string? tempFolder)
    {
        for (int position = steps.Length - 1; position >= 0; position--)
        {
            if (CouldBeOurs(steps[position])
                && s_known.GetValue(steps[position], step => new(Recover(step, tempFolder))).Value is { } model)
                return (position, model);
        }

        return null;
    }

    private static bool CouldBeOurs(ITransformer step) => step is IPredictionTransformer<object>
    {
        Model: LinearRegressionModelParameters or PoissonRegressionModelParameters or OneVersusAllModelParameters
            or CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>,
    };

    private static FittedModel? Recover(ITransformer step, string? tempFolder)
    {
        MLContext ml = SharedContext.For(tempFolder);
        using var saved = new MemoryStream();
        ml.Model.Save(step, null, saved);
        using var archive = new ZipArchive(saved, ZipArchiveMode.Read);

        var predictor = (ISingleFeaturePredictionTransformer<object>)step;
        DataViewSchema schema = TrainSchemaFile.Read(ml, ModelArchive.Read(archive, ModelArchive.TrainSchemaPath));
        DataViewSchema.Column features = schema[predictor.FeatureColumnName];
        if (TrainSchemaFile.ReportOf(features) is not { } bytes)
            return null;

        var type = (VectorDataViewType)features.Type;
        var model = new FittedModel(ReportReader.Read(bytes, type.Size), features.Name, type);

        // Each setting is the second field of its component, after four bytes.
        const int Setting = ModelArchive.HeaderSize + sizeof(int);
        return predictor.Model switch
        {
            OneVersusAllModelParameters => model with
            {
                ClassColumn = schema[0],
                UseProbabilities = ModelArchive.Read(archive, ModelArchive.PredictorKeyPath)[Setting] != 0,
            },
            CalibratedModelParametersBase => model with
            {
                Threshold = BinaryPrimitives.ReadSingleLittleEndian(
                    ModelArchive.Read(archive, ModelArchive.TransformerKeyPath).AsSpan(Setting)),
            },
            _ => model,
        };
    }
}
