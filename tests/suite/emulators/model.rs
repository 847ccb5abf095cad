//! A slow model of the four machines that shares nothing with their emulators. It executes an
//! instruction from its text in assembly, and keeps its registers by name.

use r16c::{Architecture, Fault, Image, Stop};
use std::collections::BTreeMap;

type Done<T = ()> = Result<T, Stop>;

pub struct Model {
    architecture: Architecture,
    pub pc: u16,
    /// The length of the instruction that is being executed.
    length: u16,
    pub registers: BTreeMap<String, u16>,
    pub status: &'static str,
    floats: [u32; 11],
    /// What each address holds.
    cells: Vec<u16>,
    /// The addresses of `__input`, `__output`, `__status` and `__guard`.
    watched: [u16; 4],
    input: std::vec::IntoIter<u8>,
    pub output: Vec<u8>,
    pub cycles: u64,
}

fn order(a: u16, b: u16) -> &'static str {
    ["smaller", "equal", "greater"][usize::from(a >= b) + usize::from(a > b)]
}

impl Model {
    /// The image must watch all four words.
    pub fn new(image: &Image, input: &[u8]) -> Self {
        let architecture = image.architecture();
        let mut cells = match architecture {
            Architecture::Meme => image.words().to_vec(),
            _ => image.raw().iter().map(|&byte| byte.into()).collect(),
        };
        cells.resize(1 << 16, 0);
        let end = 2 * image.words().len() as u16;
        let registers = match architecture {
            Architecture::Govm => vec![("bp".into(), 0xFFFE), ("sp".into(), 0xFFFE)],
            Architecture::Ciph => vec![("fp".into(), end), ("sp".into(), end)],
            _ => vec![],
        };
        let header = image.to_bytes();
        Self {
            architecture,
            pc: 0,
            length: 0,
            registers: registers.into_iter().collect(),
            status: if architecture == Architecture::Meme {
                "greater"
            } else {
                "none"
            },
            floats: [0; 11],
            cells,
            watched: [12, 14, 16, 18].map(|at| u16::from_le_bytes([header[at], header[at + 1]])),
            input: Vec::from(input).into_iter(),
            output: Vec::new(),
            cycles: 0,
        }
    }

    pub fn words(&self) -> Vec<u16> {
        let addresses = (0..=u16::MAX).step_by(self.architecture.addresses_per_word().into());
        addresses
            .map(|address| self.peek(address).unwrap())
            .collect()
    }

    /// The cells of a word's high and low bytes.
    fn halves(&self, address: u16) -> Done<(usize, usize)> {
        let second = address.checked_add(1).ok_or(Fault::WordPastEnd)?;
        Ok(match self.architecture {
            Architecture::Banana => (address.into(), second.into()),
            _ => (second.into(), address.into()),
        })
    }

    fn peek(&self, address: u16) -> Done<u16> {
        if self.architecture == Architecture::Meme {
            return Ok(self.cells[usize::from(address)]);
        }
        let (high, low) = self.halves(address)?;
        Ok(256 * self.cells[high] + self.cells[low])
    }

    fn load(&mut self, address: u16) -> Done<u16> {
        self.cycles += 1;
        if address == self.watched[0] {
            return Ok(self.input.next().map_or(0, |byte| u16::from(byte) + 1));
        }
        self.peek(address)
    }

    fn store(&mut self, address: u16, value: u16) -> Done {
        self.cycles += 1;
        if address == self.watched[3] {
            return Err(Fault::StackOverflow.into());
        } else if address == self.watched[1] {
            self.output.push(value as u8);
        }
        if self.architecture == Architecture::Meme {
            self.cells[usize::from(address)] = value;
        } else {
            let (high, low) = self.halves(address)?;
            (self.cells[high], self.cells[low]) = (value / 256, value % 256);
        }
        Ok(())
    }

    /// How far `pc`, as an operand, is behind the next instruction.
    fn lag(&self) -> u16 {
        if self.architecture == Architecture::Govm {
            self.length
        } else {
            0
        }
    }

    /// A number or a register, whether or not it is in brackets.
    fn direct(&self, operand: &str) -> u16 {
        match operand.trim_matches(['[', ']']) {
            "pc" | "rip" => self.pc.wrapping_sub(self.lag()),
            text => text
                .parse()
                .unwrap_or(*self.registers.get(text).unwrap_or(&0)),
        }
    }

    fn get(&mut self, operand: &str) -> Done<u16> {
        let value = self.direct(operand);
        if operand.starts_with('[') {
            self.load(value)
        } else {
            Ok(value)
        }
    }

    fn set(&mut self, operand: &str, value: u16) -> Done {
        match operand {
            "pc" | "rip" => self.pc = value.wrapping_add(self.lag()),
            _ if operand.starts_with(char::is_alphabetic) => {
                self.registers.insert(operand.into(), value);
            }
            _ => self.store(self.direct(operand), value)?,
        }
        Ok(())
    }

    fn copy(&mut self, to: &str, from: &str) -> Done {
        let value = self.get(from)?;
        self.set(to, value)
    }

    /// Gives the register's new value.
    fn add_to(&mut self, register: &str, amount: i16) -> Done<u16> {
        let value = self.direct(register).wrapping_add_signed(amount);
        self.set(register, value).map(|()| value)
    }

    fn jump_if(&mut self, is_taken: bool, target: &str) -> Done {
        if is_taken {
            self.pc = self.get(target)?;
        }
        Ok(())
    }

    fn print(&mut self, operand: &str) -> Done {
        self.get(operand).map(|value| self.output.push(value as u8))
    }

    fn halt(&self) -> Done {
        Err(Stop::Halted(self.peek(self.watched[2])? as u8))
    }

    pub fn execute(&mut self, text: &str, length: u16) -> Done {
        let words: Vec<&str> = text.split([' ', ',']).filter(|it| !it.is_empty()).collect();
        let [name, a, b] = [0, 1, 2].map(|index| *words.get(index).unwrap_or(&""));
        (self.pc, self.length) = (self.pc.wrapping_add(length), length);
        self.cycles += u64::from(length.div_ceil(self.architecture.addresses_per_word()));
        match self.architecture {
            Architecture::Govm => self.govm(name, a, b),
            Architecture::Banana => self.banana(name, a, b),
            Architecture::Meme => self.meme(name, a, b),
            _ => self.ciph(name, a, b),
        }
    }

    fn govm(&mut self, name: &str, a: &str, b: &str) -> Done {
        let (x, y) = (self.direct(a), self.direct(b));
        let exact = match (name, i64::from(x), i64::from(y)) {
            ("add" | "adi", x, y) => x + y,
            ("sub" | "sbi", x, y) => x - y,
            ("mul" | "mli", x, y) => x * y,
            ("div" | "dvi", x, y @ 1..) => x / y,
            ("inc", x, _) => x + 1,
            ("dec", x, _) => x - 1,
            _ => return self.govm_without_arithmetic(name, a, b),
        };
        self.status = match exact {
            0 => "zero",
            1..65536 => "none",
            _ => "overflow",
        };
        self.set(a, exact as u16)
    }

    fn govm_without_arithmetic(&mut self, name: &str, a: &str, b: &str) -> Done {
        let (x, y) = (self.direct(a), self.direct(b));
        let (sp, bp, status) = (self.direct("sp"), self.direct("bp"), self.status);
        match name {
            "nop" => {}
            "div" | "dvi" => {
                self.status = "division-by-zero";
                self.set(a, 0)?;
            }
            "mov" | "mvi" | "lod" | "str" => self.copy(a, b)?,
            "pus" if bp.wrapping_sub(sp) >= 1024 => Err(Fault::StackOverflow)?,
            "pus" => {
                self.store(sp, x)?;
                self.add_to("sp", -2)?;
            }
            "pop" if sp.wrapping_add(2) > bp => Err(Fault::StackUnderflow)?,
            "pop" => {
                self.copy(a, &format!("[{}]", sp.wrapping_add(2)))?;
                self.add_to("sp", 2)?;
            }
            "ld8" => self.set(a, self.cells[usize::from(y)])?,
            "st8" => self.cells[usize::from(x)] = y % 256,
            "prt" => self.output.extend(format!("{x}\n").bytes()),
            "pr8" => self.print(a)?,
            "hlt" => self.halt()?,
            "cmp" => self.status = order(x, y),
            "xor" => self.set(a, x ^ y)?,
            "and" => self.set(a, x & y)?,
            "or" => self.set(a, x | y)?,
            "not" => self.set(a, !y)?,
            "jmp" | "jpi" => self.pc = x,
            "jne" => self.jump_if(status != "equal", a)?,
            _ => {
                let accepted = match name {
                    "jif" => "overflow",
                    "jid" => "division-by-zero",
                    "jiz" => "zero",
                    "jie" => "equal",
                    "jig" => "greater",
                    "jis" => "smaller",
                    "jeg" => "equal greater",
                    "jes" => "equal smaller",
                    _ => panic!("{name}"),
                };
                self.jump_if(accepted.split(' ').any(|it| it == status), a)?;
            }
        }
        self.cycles += u64::from(matches!(name, "ld8" | "st8"));
        Ok(())
    }

    fn banana(&mut self, name: &str, a: &str, b: &str) -> Done {
        let (x, y) = (i64::from(self.direct(a)), i64::from(self.direct(b)));
        let (register, exact) = match name {
            "load" => return self.copy(a, b),
            "store" => return self.copy(b, a),
            "jump" => return self.jump_if(true, a),
            "jump_conditional" => return self.jump_if(x != 0, b),
            "jump_if_carry" => return self.jump_if(self.direct("carry") != 0, a),
            "halt" => return self.halt(),
            "debug" => return Ok(()),
            "add" => ("both", x + y),
            "subtract" => ("both", x - y),
            "multiply" => ("both", x * y),
            "divide" => ("both", x.checked_div(y).ok_or(Fault::DivisionByZero)?),
            "greater" => ("carry", (x > y).into()),
            "greater_equal" => ("carry", (x >= y).into()),
            "less" => ("carry", (x < y).into()),
            "less_equal" => ("carry", (x <= y).into()),
            "equal" => ("carry", (x == y).into()),
            "not_equal" => ("carry", (x != y).into()),
            "and" => ("acc", x & y),
            "or" => ("acc", x | y),
            "nand" => ("acc", !(x & y)),
            "xor" => ("acc", x ^ y),
            "not" => ("acc", !x),
            "shift_right" => ("acc", x >> y.min(16)),
            "shift_left" => ("acc", x << y.min(16)),
            _ => panic!("{name}"),
        };
        if register == "both" {
            self.set("carry", u16::try_from(exact).is_err().into())?;
            return self.set("acc", exact as u16);
        }
        self.set(register, exact as u16)
    }

    fn meme(&mut self, name: &str, a: &str, b: &str) -> Done {
        match name {
            "nop" => Ok(()),
            "halt" => self.halt(),
            "ret" => self.meme("pop", "rip", ""),
            "call" => {
                let back = self.pc.to_string();
                self.meme("pop", "rip", "")?;
                self.meme("psh", &back, "")
            }
            "psh" => {
                let (value, esp) = (self.get(a)?, self.add_to("esp", -1)?);
                self.store(esp, value)
            }
            "pop" => {
                let value = self.get("[esp]")?;
                self.add_to("esp", 1)?;
                self.set(a, value)
            }
            "jmp" => self.jump_if(true, a),
            "jeq" => self.jump_if(self.status == "equal", a),
            "jne" => self.jump_if(self.status != "equal", a),
            "jle" => self.jump_if(self.status == "smaller", a),
            "jme" => self.jump_if(self.status == "greater", a),
            "ptc" => self.print(a),
            "mov" => self.copy(a, b),
            "clf" | "stf" => {
                let whole = f64::from(f32::from_bits(self.floats[0])).trunc() as i32;
                let bits = if name == "clf" {
                    whole as u32
                } else {
                    self.floats[0]
                };
                self.set(a, (bits / 65536) as u16)?;
                self.set(b, bits as u16)
            }
            _ => {
                let (x, y) = (self.get(a)?, self.get(b)?);
                self.meme_compute(name, x, y)
            }
        }
    }

    fn meme_compute(&mut self, name: &str, x: u16, y: u16) -> Done {
        let joined = 65536 * u32::from(x) + u32::from(y);
        match name {
            "tst" => self.status = order(x, y),
            "add" => self.set("acc", x.wrapping_add(y))?,
            "sub" => self.set("acc", x.wrapping_sub(y))?,
            "mul" => self.set("acc", x.wrapping_mul(y))?,
            "divn" | "rem" if y == 0 => Err(Fault::DivisionByZero)?,
            "divn" => self.set("acc", x / y)?,
            "rem" => self.set("acc", x % y)?,
            "flc" => self.floats[0] = (f64::from(joined as i32) as f32).to_bits(),
            "ldf" => self.floats[0] = joined,
            _ if x.max(y) > 10 => Err(Fault::BadRegister(x.max(y)))?,
            "mvf" => self.floats[usize::from(x)] = self.floats[usize::from(y)],
            _ => {
                // Binary64 has enough bits that rounding twice does no harm.
                let [x, y] = [x, y].map(|it| f64::from(f32::from_bits(self.floats[it as usize])));
                let results = [
                    ("fad", x + y),
                    ("fsb", x - y),
                    ("fmu", x * y),
                    ("fdv", x / y),
                ];
                let result = BTreeMap::from(results)[name] as f32;
                self.floats[10] = if result.is_nan() {
                    0x7FC0_0000
                } else {
                    result.to_bits()
                };
            }
        }
        Ok(())
    }

    fn ciph(&mut self, name: &str, a: &str, b: &str) -> Done {
        let (x, y, sp) = (self.direct(a), self.direct(b), self.direct("sp"));
        let in_frame = format!("[{}]", self.direct("fp").wrapping_add(y.wrapping_mul(2)));
        let names_register = a.starts_with(char::is_alphabetic);
        match (name, a, b) {
            ("nop", ..) => Ok(()),
            ("ret", ..) => self.halt(),
            ("put", ..) if names_register => self.copy(a, "imm"),
            ("mov", ..) if !names_register => self.copy(a, "imm"),
            ("put" | "mov", _, "") => self.copy("imm", a),
            ("mov", ..) => self.copy(a, b),
            ("psh" | "pop", "", _) => self.ciph(name, "imm", ""),
            ("psh", ..) => {
                self.copy("[sp]", a)?;
                self.set("sp", sp.wrapping_add(2))
            }
            ("pop", ..) => {
                self.add_to("sp", -2)?;
                self.copy(a, "[sp]")
            }
            ("pek", _, "") => self.copy(a, &format!("[{}]", sp.wrapping_sub(2))),
            ("pek", "sp", _) => self.ciph("psh", &in_frame, ""),
            ("pek", ..) => self.copy(a, &in_frame),
            ("inc" | "dec", ..) => {
                let place = if a == "sp" { &in_frame } else { a };
                let value = self.get(place)?;
                self.set(
                    place,
                    value.wrapping_add_signed(if name == "inc" { 1 } else { -1 }),
                )
            }
            ("not", ..) => self.set(a, !x),
            ("shl", ..) => self.set(a, x.wrapping_mul(2)),
            ("shr", ..) => self.set(a, x / 2),
            ("and", ..) => self.set(a, x & y),
            ("or", ..) => self.set(a, x | y),
            ("xor", ..) => self.set(a, x ^ y),
            ("swap", ..) => self.set(a, y).and(self.set(b, x)),
            ("cmp", ..) => self.set("imm", if x < y { 2 } else { (x == y).into() }),
            ("jmp", ..) => self.jump_if(true, a),
            ("jnz", ..) => self.jump_if(self.direct("imm") != 0, a),
            // Arithmetic on the stack goes through two registers that ciph does not have.
            (_, "", _) => {
                self.ciph("pop", "right", "")?;
                self.ciph("pop", "left", "")?;
                self.ciph(name, "left", "right")?;
                self.ciph("psh", "left", "")
            }
            (_, _, "") => self.ciph(name, a, "imm"),
            ("add", ..) => self.set(a, x.wrapping_add(y)),
            ("sub", ..) => self.set(a, x.wrapping_sub(y)),
            ("mul", ..) => self.set(a, x.wrapping_mul(y)),
            ("div", ..) if y == 0 => Err(Fault::DivisionByZero.into()),
            ("div", ..) => self.set(a, (i32::from(x as i16) / i32::from(y as i16)) as u16),
            _ => panic!("{name}"),
        }
    }
}
