using BenchmarkDotNet.Attributes;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The phases of a default fit on two threads, each on the finished result of those before it.</summary>
public class PhaseBenchmarks
{
    private Workload _workload = null!;
    private IDataView _view = null!;
    private FitContext _context = null!;
    private LabelProblem _problem = null!;
    private Design _design = null!;

    public static IEnumerable<string> Names => Workload.Standard.Select(workload => workload.Name);

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _workload = Workload.Choose([Name])[0];
        _view = Simulation.ToDataView(new Simulation(_workload).Rows(), _workload);
        var options = new UniLassoRegressionTrainer.Options { NumberOfThreads = 2, FoldColumnName = nameof(Example.Fold) };
        string label = _workload.Family == UniLassoFamily.Binomial ? "Flag" : "Y";
        _context = new FitContext(new TrainingRequest(_workload.Family, UniLassoMethod.UniLasso, options, label)
        {
            EventColumnName = _workload.Family == UniLassoFamily.Cox ? "Flag" : null,
        });
        TrainingData data = ReadData();
        var response = new Response(FamilyFactory.Create(_workload.Family, data.Labels, data.Events), data.Weights, data.Folds);
        _problem = new LabelProblem(data, response, DesignSettings.For(_context.Request, data.Names), options.Metric, _context);
        _design = BuildDesign();
    }

    [GlobalCleanup]
    public void Cleanup()
    {
        _design.Dispose();
        _problem.Data.Dispose();
    }

    [Benchmark]
    public void Read() => ReadData().Dispose();

    [Benchmark]
    public void FirstStage() => BuildDesign().Dispose();

    [Benchmark]
    public int PathAndFolds() => StageTwo.Fit(
        _problem, _design, _problem.Response, GridPlan.For(null, _context.Request, _problem.Features), stage: null).Models.Length;

    [Benchmark(Baseline = true)]
    public UniLassoReport WholeFit() => TimedFit.Fit(_workload, _view, threads: 2);

    private TrainingData ReadData() => new DataReader(new TrainingColumns(_view.Schema, _context.Request), _context).Read(_view);

    private Design BuildDesign() => _problem.BuildDesign(_problem.Settings, mayOverwrite: false);
}
