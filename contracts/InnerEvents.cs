using System.Text.Json;

namespace Hhc.Contracts;

/// <summary>A piece of a question. It has an exchange of its own, so that it never waits behind changes.</summary>
internal sealed record QuestionPiece(EventPiece Piece) : DistrictEvent;

/// <summary>A <see cref="DistrictDescribed"/> with only the rows and columns of its matrix that changed.</summary>
/// <param name="Revision">The last revision that changed the history or the roads.</param>
/// <param name="Since">The rows complete the matrix of any description from this revision on.</param>
/// <param name="History">The batches to learn from.</param>
/// <param name="Problem">The district, without its matrix.</param>
/// <param name="Places">Lists every place, so any other has been removed.</param>
internal sealed record DistrictRevised(
    long Revision, long Since, HistorySpan History, JsonElement Problem, PlacesChanged Places) : DistrictEvent;

/// <summary>What one process cannot do for a district. It repeats while that lasts.</summary>
/// <param name="Process">Tells the sender from its replicas.</param>
/// <param name="Troubles">Empty when they are over.</param>
internal sealed record DistrictTroubled(string Process, IReadOnlyList<Trouble> Troubles) : DistrictEvent;

/// <summary>Something that keeps failing for one district.</summary>
/// <param name="Service">Where it fails.</param>
/// <param name="Cause">A sentence that names nobody.</param>
/// <param name="Since">When it first failed.</param>
internal sealed record Trouble(string Service, string Cause, DateTimeOffset Since);
