namespace Microsoft.ML.UniLasso.Model;

/// <summary>An intercept and the non-zero coefficients, by ascending feature index.</summary>
internal sealed record LinearModel(double Intercept, int[] Indices, double[] Values)
{
    public LinearModel Plus(LinearModel other)
    {
        int[] indices = [.. Indices.Union(other.Indices).Order()];
        (int Index, double Value)[] sums = [.. indices.Select(index => (Index: index, Value: At(index) + other.At(index))).Where(sum => sum.Value != 0)];
        return new LinearModel(Intercept + other.Intercept, Array.ConvertAll(sums, sum => sum.Index), Array.ConvertAll(sums, sum => sum.Value));
    }

    private double At(int index) => Array.BinarySearch(Indices, index) is var position and >= 0 ? Values[position] : 0;
}
