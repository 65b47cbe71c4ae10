namespace Hhc.Contracts;

/// <summary>All that is known of a patient is to be removed. One who was in care is discharged with it.</summary>
/// <param name="Patient">The patient's id.</param>
public sealed record PatientErased(string Patient) : Edit;

/// <summary>
/// Intake has rewritten its history and old plans for some erasures. No later revision holds their patients.
/// </summary>
/// <param name="Through">The revision of the last of those erasures.</param>
public sealed record ErasuresSealed(long Through) : Edit;

/// <summary>A service is to destroy what it has from before a seal. It repeats until it is answered.</summary>
/// <param name="Service">"estimator" or "assigner".</param>
/// <param name="Through">The revision of the last erasure sealed.</param>
/// <param name="Revision">The revision of the seal.</param>
/// <param name="Epoch">The history's epoch since.</param>
public sealed record PurgeRequested(string Service, long Through, long Revision, int Epoch) : DistrictEvent;

/// <summary>A service's store holds nothing of the patients erased up to a revision.</summary>
/// <param name="Service">The service.</param>
/// <param name="Through">That of the request.</param>
public sealed record PurgeCompleted(string Service, long Through) : DistrictEvent;
