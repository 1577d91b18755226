namespace Microsoft.ML.UniLasso.Model;

/// <summary>An intercept and the non-zero coefficients, by ascending feature index.</summary>
internal sealed record LinearModel(double Intercept, int[] Indices, double[] Values)
{
    public LinearModel Plus(LinearModel other)
    {
        int[] indices = [.. Indices.Union(other.Indices).Order()];
        int[] kept = Array.FindAll(indices, index => Sum(index) != 0);
        return new LinearModel(Intercept + other.Intercept, kept, Array.ConvertAll(kept, Sum));

        double Sum(int index) => At(index) + other.At(index);
    }

    /// <summary>A feature's coefficient.</summary>
    public double At(int index)
    {
        int position = Array.BinarySearch(Indices, index);
        return position >= 0 ? Values[position] : 0;
    }
}
