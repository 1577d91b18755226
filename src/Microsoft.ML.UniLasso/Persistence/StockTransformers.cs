using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Turns a fit into ML.NET's own transformers, so that scoring never needs this library.</summary>
internal static class StockTransformers
{
    private static readonly Assembly s_data = typeof(MLContext).Assembly,
        s_trainers = typeof(LinearModelParameters).Assembly;

    private static readonly ComponentKind
        s_regressionTransformer = new("REG PRED", "RegressionPredXfer", s_data, 0x10001, 0x10001),
        s_binaryTransformer = new("BIN PRED", "BinaryPredXfer", s_data, 0x10001, 0x10001),
        s_multiclassTransformer = new("MC  PRED", "MulticlassPredXfer", s_data, 0x10002, 0x10001),
        s_calibrated = new("PMIXCALP", "PMixCaliPredExec", s_data, 0x10001, 0x10001),
        s_platt = new("PLATTCAL", "PlattCaliExec", s_data, 0x10001, 0x10001),
        s_linear = new("LIN RGRS", "LinearRegressionExec", s_trainers, 0x20001, 0x20001),
        s_poisson = new("POI RGRS", "PoissonRegressionExec", s_trainers, 0x20001, 0x20001),
        s_logistic = new("LINEAR2C", "Linear2CExec", s_trainers, 0x20002, 0x20001),
        s_oneVersusAll = new("TLC OVA ", "OVAExec", s_trainers, 0x10001, 0x10001);

    public static ITransformer Build(FittedModel model, MLContext ml)
    {
        UniLassoReport report = model.Reports[0];
        Component component = report.Family switch
        {
            _ when model.ClassColumn is { } label => Multiclass(model, label.Name),
            UniLassoFamily.Binomial => Binary(model),
            UniLassoFamily.Poisson => Regression(model.FeatureColumnName, Linear(s_poisson, report)),
            _ => Regression(model.FeatureColumnName, Linear(s_linear, report)),
        };
        ArraySegment<byte> schema = model.ClassColumn is { } classes
            ? TrainSchemaFile.Write(ml, classes, model.FeatureColumnName, model.FeatureType)
            : TrainSchemaFile.Write(model.FeatureColumnName, model.FeatureType);
        if (model.EmbedReport)
            schema = TrainSchemaFile.Annotate(schema, ReportWriter.Write(model.Reports));

        ITransformer predictor = ModelArchive.Load(ml, component, schema);
        FittedModels.Remember(predictor, model);
        return report.Survival is { Horizons.Length: > 0 }
            ? new TransformerChain<ITransformer>(predictor, HorizonSteps.Build(report, ml))
            : predictor;
    }

    /// <summary>A step that sets <c>Score</c> to exp(bias + weights · x), for a vector column x.</summary>
    public static ITransformer Exponential(MLContext ml, string inputColumnName, float bias, params float[] weights)
    {
        int[] slots = [.. Enumerable.Range(0, weights.Length)];
        Component step = Regression(inputColumnName, Linear(s_poisson, bias, weights.Length, slots, weights));
        var type = new VectorDataViewType(NumberDataViewType.Single, weights.Length);
        return ModelArchive.Load(ml, step, TrainSchemaFile.Write(inputColumnName, type));
    }

    private static Component Regression(string features, Component predictor) =>
        new(s_regressionTransformer, body => body.Write(0)) { Strings = [features], Parts = [("Model", predictor)] };

    private static Component Binary(FittedModel model) => new(s_binaryTransformer, body =>
    {
        body.Write(0);
        body.Write(model.Threshold);
        body.Write(1);
    })
    {
        Strings = [model.FeatureColumnName, "Score"],
        Parts = [("Model", Logistic(model.Reports[0]))],
    };

    private static Component Multiclass(FittedModel model, string label)
    {
        var predictor = new Component(s_oneVersusAll, body =>
        {
            body.Write(sizeof(float));
            body.Write(model.UseProbabilities);
            body.Write(model.Reports.Count);
        })
        {
            Parts =
                [.. model.Reports.Select((report, index) =>
                    (string.Create(CultureInfo.InvariantCulture, $"SubPredictor_{index:000}"), Logistic(report)))],
        };
        return new(s_multiclassTransformer, body => body.Write(MemoryMarshal.AsBytes<int>([0, 1, 2, 3])))
        {
            Strings = [model.FeatureColumnName, label, "Score", "PredictedLabel"],
            Parts = [("Model", predictor)],
        };
    }

    private static Component Logistic(UniLassoReport report)
    {
        // Platt's 1 / (1 + exp(slope × score + offset)) is the plain logistic function at these values.
        var calibrator = new Component(s_platt, body => body.Write(MemoryMarshal.AsBytes<double>([-1, 0])));
        return new(
            s_calibrated, _ => { })
        { Parts = [("Predictor", Linear(s_logistic, report)), ("Calibrator", calibrator)] };
    }

    private static Component Linear(ComponentKind kind, UniLassoReport report)
    {
        LinearModel model = report.Path[report.SelectedIndex].Model;
        RequireSinglePrecision(model, report.Features);
        return Linear(kind, (float)model.Intercept, report.Features.Names.Count, model.Indices,
            Array.ConvertAll(model.Values, value => (float)value));
    }

    /// <summary>Refuses a model that overflows a float, or in which an effect that matters underflows.</summary>
    private static void RequireSinglePrecision(LinearModel model, FeatureTable features)
    {
        // Ordinary rounding loses at most 6e-8 of a coefficient.
        const double LargestLoss = 1e-5;
        double Effect(int k, double value) => Math.Abs(value) * features.StandardDeviations[model.Indices[k]];
        static InvalidOperationException Refusal(string what, string size) =>
            new($"The {what} is too {size} for the 32-bit numbers that ML.NET scores with. "
                + "Rescale the features or the label.");

        double largestEffect = model.Values.Select((value, k) => Effect(k, value)).DefaultIfEmpty().Max();
        for (int k = 0; k < model.Values.Length; k++)
        {
            float stored = (float)model.Values[k];
            if (!float.IsFinite(stored) || Effect(k, model.Values[k] - stored) > LargestLoss * largestEffect)
                throw Refusal(
                    $"coefficient of '{features.Names[model.Indices[k]]}'", float.IsFinite(stored) ? "small" : "large");
        }

        if (!float.IsFinite((float)model.Intercept))
            throw Refusal("intercept", "large");
    }

    private static Component Linear(ComponentKind kind, float bias, int length, int[] indices, float[] weights) =>
        new(kind, body =>
    {
        body.Write(sizeof(float));
        body.Write(bias);
        body.Write(length);
        // A full set of weights is dense, and has no indices.
        body.WriteArray<int>(indices.Length == length ? [] : indices);
        body.WriteArray<float>(weights);
    });
}
