"""The tree and the notes, against published vectors and another implementation."""

import pytest
from pymerkle import InmemoryTree

from railcst.audit.checkpoints import Checkpoint, PublicKey, Signer
from railcst.audit.merkle import Frontier, Tree, is_consistent, is_included, leaf_hash

# Certificate Transparency's reference tree.
LEAVES = (
    "",
    "00",
    "10",
    "2021",
    "3031",
    "40414243",
    "5051525354555657",
    bytes(range(96, 112)).hex(),
)
REFERENCE = Tree(leaf_hash(bytes.fromhex(each)) for each in LEAVES)


def starts(hashes):
    return " ".join(each.hex()[:16] for each in hashes)


def test_the_reference_tree_has_its_published_root_and_proofs():
    assert (
        REFERENCE.root().hex() == "5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328"
    )
    assert starts(REFERENCE.inclusion(5)) == "bc1a0643b12e4d2d ca854ea128ed050b d37ee418976dd957"
    assert starts(REFERENCE.consistency(6)) == "0ebc5d3437fbe2db ca854ea128ed050b d37ee418976dd957"
    assert starts(REFERENCE.consistency(3)) == (
        "0298d122906dcfc1 07506a85fd9dd2f1 fac54203e7cc696c 6b47aaf29ee3c2af"
    )


def test_roots_and_proofs_agree_with_pymerkle_and_prove_nothing_else():
    theirs, frontier, leaves, wrong = InmemoryTree(algorithm="sha256"), Frontier(), [], bytes(32)
    for size in range(1, 40):
        theirs.append_entry(body := str(size).encode())
        leaves.append(leaf_hash(body))
        frontier.push(leaves[-1])
        tree, root = Tree(leaves), theirs.get_root()
        assert tree.root() == frontier.root() == root
        for index, leaf in enumerate(leaves):
            path, old = tree.inclusion(index), theirs.get_root(index + 1)
            assert {leaf, *path} == set(theirs.prove_inclusion(index + 1, size).path)
            assert is_included(leaf, index, size, path, root)
            assert not is_included(wrong, index, size, path, root)
            assert not is_included(leaf, index + 1, size, path, root)
            assert not is_included(leaf, index, size, [*path, wrong], root)
            path = tree.consistency(index + 1)
            assert is_consistent(index + 1, old, size, root, path)
            assert not is_consistent(index + 1, wrong, size, root, path)
            assert not is_consistent(index + 1, old, size, wrong, path)


def test_the_example_of_the_signed_note_specification_verifies():
    key = PublicKey.parse("example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k")
    note = (
        "This is an example message.\n\n— example.com/foo Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfX"
        "ppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=\n"
    )
    assert key.signed(note) and not key.signed(note.replace("message", "massage"))


def test_a_checkpoint_survives_saving_and_no_change():
    signer = Signer.parse(Signer.generate().secret())
    note = signer.sign(8, REFERENCE.root()).note
    assert Checkpoint.parse(note.replace("\n", "\r\n")).is_signed_by([signer.public])
    assert not Checkpoint.parse(note.replace("\n8\n", "\n9\n")).is_signed_by([signer.public])
    assert not Checkpoint.parse(note).is_signed_by([Signer.generate(signer.public.name).public])
    with pytest.raises(ValueError, match="not a checkpoint"):
        Checkpoint.parse(note.partition("\n\n")[0])
