using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Scores the path's own models on rows that it was not fitted to.</summary>
internal sealed class ValidationSet : CollapsedValidation
{
    private readonly StageTwo _path;
    private readonly FoldScorer[] _scorers;
    private readonly FoldErrors?[] _errors;
    private readonly RowRange _rows;
    private int _scored;

    public ValidationSet(LabelProblem problem, Response response, StageTwo path)
        : base(problem.Features, response)
    {
        _path = path;
        _scorers = [.. Enumerable.Range(0, response.Folds.Count).Select(part => response.Scorer(part, problem.Metric))];
        _errors = Array.ConvertAll(_scorers, FoldErrors.For);
        _rows = new RowRange(_scorers.Min(scorer => scorer.Rows.Start), _scorers.Max(scorer => scorer.Rows.End));
    }

    public override IEnumerable<FoldErrors?> Errors => _errors;

    public override IEnumerable<PathRecord> Records => [];

    public override void CatchUp(double[] foldLambdas)
    {
        for (; _scored < foldLambdas.Length; _scored++)
        {
            double[] scores = Scores(fold: 0, _scored, _rows);
            foreach ((FoldScorer scorer, FoldErrors? errors) in _scorers.Zip(_errors))
            {
                Span<double> part = scores.AsSpan(scorer.Rows.Start - _rows.Start, scorer.Rows.Length);
                errors?.Errors.Add(scorer.Error(part.ToArray()));
            }
        }
    }

    public override LinearModel Model(int fold, int index) => _path.Models[index];
}
