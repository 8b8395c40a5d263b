// Checks audit-spine's keys, checkpoints and proofs with Go's own sumdb packages.
//
//	sumdb_check check PUBLIC_KEY < DOCUMENTS   prints a verdict for each JSON document
//	sumdb_check sign PRIVATE_KEY < TEXT        prints the signed note
//	sumdb_check keygen NAME                    prints a private key, then its public key
package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

// A document is what `audit-spine prove` prints, or a checkpoint alone.
type document struct {
	Checkpoint string
	Extends    string
	Leaf       []byte
	Index      int64
	Hashes     []tlog.Hash
}

type checkpoint struct {
	origin string
	tlog.Tree
}

func open(signed string, key note.Verifier) (c checkpoint, err error) {
	opened, err := note.Open([]byte(signed), note.VerifierList(key))
	if err != nil {
		return c, err
	}
	lines := strings.Split(opened.Text, "\n")
	if len(lines) != 4 {
		return c, errors.New("a checkpoint has three lines")
	}
	c.origin = lines[0]
	if c.N, err = strconv.ParseInt(lines[1], 10, 64); err != nil {
		return c, err
	}
	c.Hash, err = tlog.ParseHash(lines[2])
	return c, err
}

func check(d document, key note.Verifier) error {
	tree, err := open(d.Checkpoint, key)
	switch {
	case err != nil:
		return err
	case d.Leaf != nil:
		return tlog.CheckRecord(d.Hashes, tree.N, tree.Hash, d.Index, tlog.RecordHash(d.Leaf))
	case d.Extends != "":
		old, err := open(d.Extends, key)
		if err != nil {
			return err
		}
		if old.origin != tree.origin {
			return errors.New("the checkpoints are of different logs")
		}
		return tlog.CheckTree(d.Hashes, tree.N, tree.Hash, old.N, old.Hash)
	}
	return nil
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func checkAll(publicKey string) {
	key, err := note.NewVerifier(publicKey)
	must(err)
	for input := json.NewDecoder(os.Stdin); input.More(); {
		var d document
		must(input.Decode(&d))
		if err := check(d, key); err != nil {
			fmt.Println("rejected:", err)
		} else {
			fmt.Println("accepted")
		}
	}
}

func sign(privateKey string) {
	key, err := note.NewSigner(privateKey)
	must(err)
	text, err := io.ReadAll(os.Stdin)
	must(err)
	signed, err := note.Sign(&note.Note{Text: string(text)}, key)
	must(err)
	fmt.Print(string(signed))
}

func keygen(name string) {
	private, public, err := note.GenerateKey(rand.Reader, name)
	must(err)
	fmt.Printf("%s\n%s\n", private, public)
}

func main() {
	commands := map[string]func(string){"check": checkAll, "sign": sign, "keygen": keygen}
	if len(os.Args) != 3 || commands[os.Args[1]] == nil {
		log.Fatal("usage: sumdb_check check PUBLIC_KEY | sign PRIVATE_KEY | keygen NAME")
	}
	commands[os.Args[1]](os.Args[2])
}
