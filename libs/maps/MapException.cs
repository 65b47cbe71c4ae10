namespace Hhc.Maps;

/// <summary>A map cannot be used. The message gives the cause and the cure, and leaves out the file's name.</summary>
internal sealed class MapException(string message) : Exception(message)
{
    public static MapException Damaged(long offset) =>
        new($"The file is damaged near byte {Number(offset)}. Download it again.");

    public static MapException TooLarge(string what) => new(
        $"The extract is too large: {what}. Download a smaller region, or cut yours out with \"osmium extract\".");
}
